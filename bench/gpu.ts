/** What a GPU's owner wants to know: the rates of the public calls beside all the CPU's cores, and each kernel's time. */
import { freemem } from "node:os";
import { createEngine, type Engine, GwsurError } from "gwsur";
import { type CallKind, openCall, ROW_NUMBERS } from "./calls.js";
import { timedDevice, timeKernels } from "./device-probes.js";
import type { Labelled } from "./engines.js";
import { rateOf, spreadOf } from "./measure.js";
import { type Cell, figure, type Table } from "./report.js";
import { load, type Subject } from "./workloads.js";

const ROWS_A_CALL = [1, 16, 256, 4096, 16_384, 65_536];
const ON_BOTH: CallKind[] = ["waveforms read back", "likelihoods", "marginalised likelihoods"];
/** In seconds. These keep the section under three minutes on any adapter. */
const LONGEST_CALL = 1;
const TIME_A_CELL = 0.2;
/** The rows of a call whose kernels are timed. They fill several chunks. */
const KERNEL_ROWS = { hardware: 8192, software: 128 };

/** The median of at least two calls, after one that warms up. */
async function medianRate(call: () => Promise<unknown>, rows: number): Promise<number> {
  await call();
  const rates: number[] = [];
  for (const until = performance.now() + 1000 * TIME_A_CELL; rates.length < 2 || performance.now() < until; )
    rates.push(await rateOf(rows, call));
  return spreadOf(rates).median;
}

async function ratesOf(engine: Engine, subject: Subject, kind: CallKind): Promise<Record<string, Cell>> {
  const model = await load(engine, subject);
  const rowBytes = kind === "waveforms read back" ? ROW_NUMBERS * (engine.info.precision === "single" ? 4 : 8) : 0;
  const cells: Record<string, Cell> = {};
  let rate = Number.POSITIVE_INFINITY;
  for (const rows of ROWS_A_CALL) {
    if (rows / rate > LONGEST_CALL || rows * rowBytes > freemem() / 3) break;
    const column = `${figure(rows, 5)} a call`;
    const { call, close } = await openCall(model, kind, rows);
    try {
      rate = await medianRate(call, rows);
      cells[column] = rate;
    } catch (error) {
      if (!(error instanceof GwsurError && error.code === "limit")) throw error;
      cells[column] = "over a limit";
    } finally {
      close();
    }
  }
  return cells;
}

export async function gpuRates(gpu: Labelled, cpu: Labelled, subjects: Subject[]): Promise<Table> {
  const rows: Table["rows"] = [];
  const sides: [Labelled, CallKind[]][] = [
    [gpu, ON_BOTH.toSpliced(1, 0, "waveforms left on the device")],
    [cpu, ON_BOTH],
  ];
  for (const subject of subjects) {
    for (const [{ label, engine }, kinds] of sides) {
      for (const kind of kinds)
        rows.push({ model: subject.name, backend: label, call: kind, ...(await ratesOf(engine, subject, kind)) });
    }
  }
  return {
    title: `Rows a second, by the rows in a call. A call that would take over ${LONGEST_CALL} s is left out`,
    rows,
  };
}

export async function kernelTimes(subjects: Subject[]): Promise<Table> {
  const device = await timedDevice();
  const takeTimes = timeKernels(device);
  const engine = await createEngine({ backend: "webgpu", device });
  const count = KERNEL_ROWS[engine.info.adapter?.software ? "software" : "hardware"];
  const rows: Table["rows"] = [];
  for (const subject of subjects) {
    for (const kind of ["waveforms read back", "marginalised likelihoods"] as const) {
      const { call } = await openCall(await load(engine, subject), kind, count);
      // Chunks grow during the first calls.
      for (let round = 0; round < 2; round++) await call();
      await takeTimes();
      await call();
      const times = await takeTimes();
      const total = [...times.values()].reduce((sum, milliseconds) => sum + milliseconds, 0);
      for (const [kernel, milliseconds] of [...times, ["all", total] as const]) {
        const share = `${Math.round((100 * milliseconds) / total)}%`;
        rows.push({ model: subject.name, call: kind, kernel, "µs a row": (1000 * milliseconds) / count, share });
      }
    }
  }
  await engine.close();
  device.destroy();
  return { title: `Each kernel, in a call of ${figure(count, 5)} rows`, rows };
}
