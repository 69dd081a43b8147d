/** The address of the numbers that the model being planned has read from a file, if it has any. */
export let modelData: usize = 0;

// @kernel form formTangents
export function useModelData(address: usize): void {
  modelData = address;
}
