/**
 * The WebGPU names that the published declarations mention, for users whose TypeScript has none. Each merges with its
 * full declaration in @webgpu/types or in a newer DOM library, where depending on either would clash with the other.
 */
declare global {
  interface GPUAdapter {}
  interface GPUBindGroup {}
  interface GPUBindGroupLayout {}
  interface GPUBindGroupLayoutEntry {}
  interface GPUBuffer {
    destroy(): void;
  }
  interface GPUBufferBinding {}
  interface GPUComputePipeline {}
  interface GPUDevice {}
  interface GPUTexture {}
  interface GPUTextureView {}
}

export {};
