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

/** Gives equal arrays one key, so that a loop over one grid prepares it once. The caller gives up `values`. */
export function intern(values: Float64Array): KeyedArray {
  const known = recentArrays.find(
    (other) => other.values.length === values.length && other.values.every((value, i) => value === values[i]),
  );
  if (known) return known;
  recentArrays.unshift({ key: uniqueKey("array"), values });
  recentArrays.length = Math.min(recentArrays.length, 4);
  return recentArrays[0];
}
