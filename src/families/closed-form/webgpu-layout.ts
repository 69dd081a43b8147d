/** Where a closed form's numbers lie on the device, in texels from the start of its row. */
import { isAngle, type Term, xTo } from "./ansatz.js";
import {
  type CoefficientLayout,
  type PlacedPart,
  type PlacedRegion,
  type PlacedTerm,
  partsIn,
  sameForm,
  termLike,
} from "./coefficient-layout.js";
import { CarrierScales, ClosedFormRow, PhaseRegion } from "./layout.js";

/** A group is four terms of the phase. A row has three texels for it, and a bin two; see shaders/closed-form/phase.wgsl. */
export const GROUP = { terms: 4, rowTexels: 3, binTexels: 2 };

export interface DevicePhaseRegion {
  readonly region: PlacedRegion;
  /** Its PhaseRegion, its hook's numbers, and its first group. */
  readonly at: number;
  readonly hookAt: number;
  readonly groupsAt: number;
  /** All but the constant. In the role `phase`, the linear one is first. */
  readonly terms: readonly PlacedTerm[];
  readonly groups: number;
  /** Its first group among those of the grid's table. */
  readonly firstGroup: number;
}

export interface DeviceLayout {
  /** The parts that are plain f32. */
  readonly plain: readonly { part: PlacedPart; regions: readonly { region: PlacedRegion; at: number }[] }[];
  /** The parts that are angles, with the first carrier's `phase` first. */
  readonly angles: readonly { part: PlacedPart; regions: readonly DevicePhaseRegion[] }[];
  /** Each carrier's CarrierScales, and the projection's own numbers. */
  readonly scales: readonly number[];
  readonly projection: number;
  /** The tables of hooks, by the hook's name. `source` is where each lies in a row on the host. */
  readonly tables: readonly { name: string; source: number; at: number; count: number }[];
  readonly texels: number;
  /** What the grid's table holds, group after group; undefined fills up a group. */
  readonly columns: readonly (Term | undefined)[];
}

const known = new WeakMap<CoefficientLayout, DeviceLayout>();

export function layOutOnDevice(layout: CoefficientLayout): DeviceLayout {
  const device = known.get(layout) ?? layOutAnew(layout);
  known.set(layout, device);
  return device;
}

function layOutAnew(layout: CoefficientLayout): DeviceLayout {
  let texels = 0;
  const take = (numbers: number): number => {
    const at = texels;
    texels += Math.ceil(numbers / 4);
    return at;
  };
  take(ClosedFormRow.size);
  const scales = layout.carriers.map(() => take(CarrierScales.size));
  const projection = take(layout.projection.fields.length);
  const plain = layout.parts
    .filter(({ role }) => !isAngle(role))
    .map((part) => ({ part, regions: part.regions.map((region) => ({ region, at: take(region.fields.length) })) }));
  const columns: (Term | undefined)[] = [];
  const placeAngle = ({ role }: PlacedPart, region: PlacedRegion): DevicePhaseRegion => {
    const first = role === "phase" ? [termLike(region, xTo(1))] : [];
    const terms = [...first, ...region.terms.filter((term) => !sameForm(term, xTo(0)) && term !== first[0])];
    const groups = Math.ceil(terms.length / GROUP.terms);
    const firstGroup = columns.length / GROUP.terms;
    columns.push(...Array.from({ length: groups * GROUP.terms }, (_, k) => terms[k]));
    const at = take(PhaseRegion.size);
    const hookAt = take(region.hook?.numbers.length ?? 0);
    return { region, at, hookAt, groupsAt: take(4 * GROUP.rowTexels * groups), terms, groups, firstGroup };
  };
  const angles = partsIn(layout.parts, "phase", "addedPhase", "precessionAngle").map((part) => ({
    part,
    regions: part.regions.map((region) => placeAngle(part, region)),
  }));
  const tables = layout.parts
    .flatMap(({ regions }) => regions)
    .flatMap(({ hook, at, fields }) =>
      hook?.tableLength
        ? { name: hook.name, source: at + fields.length, at: take(hook.tableLength), count: hook.tableLength }
        : [],
    );
  return { plain, angles, scales, projection, tables, texels, columns };
}
