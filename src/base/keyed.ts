/** Immutable data with a name, under which each backend keeps what it has uploaded or derived from it. */
export interface Keyed {
  readonly key: string;
}

export interface KeyedArray extends Keyed {
  readonly values: Float64Array;
}

let keysIssued = 0;

export function uniqueKey(kind: string): string {
  return `${kind}#${++keysIssued}`;
}

const recentArrays: KeyedArray[] = [];

function equal(a: Float64Array, b: Float64Array): boolean {
  if (a.length !== b.length) return false;
  for (let i = 0; i < a.length; i++) if (a[i] !== b[i]) return false;
  return true;
}

/** Gives equal arrays one key, so that a loop over one grid prepares it once. The caller gives up `values`. */
export function intern(values: Float64Array): KeyedArray {
  const known = recentArrays.find((other) => equal(other.values, values));
  if (known) return known;
  recentArrays.unshift({ key: uniqueKey("array"), values });
  recentArrays.length = Math.min(recentArrays.length, 4);
  return recentArrays[0];
}
