/** Named views of the small groups of Reals that the precessing kernels keep in memory. */
import { RowLanes } from "../generated/layout";
import { addressOf, Real } from "../real";

// @unmanaged
export class Vector3 {
  x: Real;
  y: Real;
  z: Real;

  // @inline
  get squaredLength(): Real {
    return this.x ** 2 + this.y ** 2 + this.z ** 2;
  }
}

/** The dimensionless spins. Body 1 is the heavier. */
// @unmanaged
export class Spins {
  chi1x: Real;
  chi1y: Real;
  chi1z: Real;
  chi2x: Real;
  chi2y: Real;
  chi2z: Real;

  // @inline
  get chi1(): Vector3 {
    return changetype<Vector3>(this);
  }

  // @inline
  get chi2(): Vector3 {
    return changetype<Vector3>(changetype<usize>(this) + offsetof<Spins>("chi2x"));
  }
}

/** A row's spins, which are those at the reference time. */
// @inline
export function spinsOf(row: RowLanes): Spins {
  return changetype<Spins>(changetype<usize>(row) + offsetof<RowLanes>("spin1x"));
}

// @unmanaged
export class Complex {
  re: Real;
  im: Real;
}

// @inline
export function complexAt(array: usize, index: i32): Complex {
  return changetype<Complex>(addressOf(array, 2 * index));
}

/**
 * A rotation, as the top row (a, c) of its spin-1/2 matrix; see src/base/math/wigner.ts. The quaternion (w, x, y, z) has
 * a = w - i z and c = -y - i x.
 */
// @unmanaged
export class Spinor {
  aRe: Real;
  aIm: Real;
  cRe: Real;
  cIm: Real;

  // @inline
  get a(): Complex {
    return complexAt(changetype<usize>(this), 0);
  }

  // @inline
  get c(): Complex {
    return complexAt(changetype<usize>(this), 1);
  }

  // @inline
  get squaredNorm(): Real {
    return this.aRe ** 2 + this.aIm ** 2 + (this.cRe ** 2 + this.cIm ** 2);
  }

  /** The cosine of the second Euler angle: |a|^2 - |c|^2. */
  // @inline
  get cosBeta(): Real {
    return this.aRe ** 2 + this.aIm ** 2 - (this.cRe ** 2 + this.cIm ** 2);
  }
}

// @inline
export function spinorAt(array: usize, index: i32): Spinor {
  return changetype<Spinor>(addressOf(array, 4 * index));
}
