import type { Tables } from "../contract/model.js";

/** Holds each family's driver: the code that runs its kernels on one backend. src/families adds the drivers. */
export class Families<Driver> {
  readonly #drivers = new Map<string, Driver>();

  readonly add = (drivers: Readonly<Record<string, Driver>>): void => {
    for (const [family, driver] of Object.entries(drivers)) this.#drivers.set(family, driver);
  };

  readonly of = ({ family }: Tables): Driver => this.#drivers.get(family) as Driver;
}
