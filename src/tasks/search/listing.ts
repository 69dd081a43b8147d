/** A search's result for people, spreadsheets and programs. */
import { csvLines } from "../../io/csv-text.js";
import type { Trigger } from "./loudest.js";

interface Column {
  readonly name: string;
  readonly decimals: number;
  readonly values: (number | undefined)[];
}

function columnsOf(triggers: readonly Trigger[], shown: readonly string[], detectors: readonly string[]): Column[] {
  const column = (name: string, decimals: number, cell: (trigger: Trigger) => number | undefined): Column => ({
    name,
    decimals,
    values: triggers.map(cell),
  });
  return [
    column("row", 0, ({ row }) => row),
    ...shown.map((name) => column(name, 3, ({ parameters }) => parameters[name])),
    column("networkSnr", 2, ({ networkSnr }) => networkSnr),
    ...detectors.flatMap((name) => [
      column(`snr${name}`, 2, ({ peaks }) => peaks.find(({ detector }) => detector === name)?.snr),
      column(`time${name}`, 4, ({ peaks }) => peaks.find(({ detector }) => detector === name)?.time),
    ]),
  ];
}

export function asCsv(triggers: readonly Trigger[], shown: readonly string[], detectors: readonly string[]): string {
  const columns = columnsOf(triggers, shown, detectors);
  const rows = triggers.map((_, i) => columns.map(({ values }) => values[i] ?? ""));
  return csvLines([columns.map(({ name }) => name), ...rows]);
}

/** In-plane spins are left out if they are all zero. */
export function asText(triggers: readonly Trigger[], shown: readonly string[], detectors: readonly string[]): string {
  const columns = columnsOf(triggers, shown, detectors)
    .filter(({ name, values }) => !/^spin\d[xy]$/.test(name) || values.some(Boolean))
    .map(({ name, decimals, values }) => {
      const cells = [name, ...values.map((value) => value?.toFixed(decimals) ?? "-")];
      const width = cells.reduce((most, cell) => Math.max(most, cell.length), 0);
      return cells.map((cell) => cell.padStart(width));
    });
  return columns[0].map((_, i) => `${columns.map((cells) => cells[i]).join("  ")}\n`).join("");
}
