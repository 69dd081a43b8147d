/** One of the noise curves in a file. */
export interface Curve {
  /** Its heading, its instrument or its dataset; "" if it has none. */
  readonly label: string;
  /** In text, from 1, where the frequencies are column 1. */
  readonly column?: number;
  /** The detector that the file says it is for. */
  readonly detector?: string;
  read(): { frequencies: Float64Array; values: Float64Array };
}
