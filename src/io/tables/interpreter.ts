/** Turns a file's rows into binaries, and says where one is wrong. */

import type { Parameters } from "../../contract/parameters/declared.js";
import { ownNames } from "../../contract/parameters/own-names.js";
import { LAMBDAS } from "../../contract/parameters/tides.js";
import { ALL_OWN_PARAMETERS } from "../../models/own-parameters.js";
import { roundingOf } from "../numbers.js";
import { cellNumber, DecimalMarks, isEmpty } from "./cells.js";
import { columnFlag, ignoreFlag, type TableChoices } from "./choices.js";
import type { Column } from "./columns.js";
import type { ColumnsInUse } from "./in-use.js";
import { withNearName } from "./lookalikes.js";
import { type InRow, type Meaning, meaningOf } from "./meaning.js";
import { badFile, quote, type RawRow } from "./raw.js";
import { Doubt, type Values } from "./rule.js";

export interface KnownColumn extends Column {
  readonly quantity: string;
}

/** Many files were float32 once, whatever their digits: a few of its roundings. */
const FLOAT32_SLACK = 3e-7;
const MOST_LISTED = 30;

/** How far a value may be from the one it was rounded from. A short one, such as 30, is good to `share` at least. */
function slackOf({ cells }: RawRow, { index, convert }: Column, share: number): number {
  const value = cellNumber(cells[index]) ?? Number.NaN;
  const size = Math.abs(value);
  const slack = Math.min(roundingOf(String(cells[index])), share * Math.max(size, 1)) + FLOAT32_SLACK * size;
  return convert ? Math.abs(convert(value + slack) - convert(value)) : slack;
}

function valueIn({ cells }: RawRow, { index, convert }: Column): number {
  const value = cellNumber(cells[index]) ?? Number.NaN;
  return convert ? convert(value) : value;
}

/** Of two columns with one quantity, the binary takes the one of lower rank. */
const rankOf = ({ isChosen, isChecked }: Column): number => (isChosen ? 0 : isChecked ? 1 : 2);

export class Interpreter {
  readonly meaning: Meaning;
  readonly marks = new DecimalMarks();
  readonly inputs: KnownColumn[] = [];
  /** The columns that must agree with the inputs. */
  readonly redundant: KnownColumn[] = [];
  /** The columns that are neither used nor checked. */
  readonly others: Column[];
  /** Whether a gap fails only its row, and a disagreement is only a warning. */
  readonly isTolerant: boolean;
  readonly #isLenient: boolean;
  readonly #file: string;

  constructor(file: string, inUse: ColumnsInUse, fixed: Values, parameters: Parameters, choices: TableChoices) {
    const { columns } = inUse;
    this.#file = file;
    this.#isLenient = choices.lenient ?? false;
    this.isTolerant = this.#isLenient || inUse.isCatalogue;
    const [ofAnyModel, ofThisModel] = [ALL_OWN_PARAMETERS, parameters].map((own) => new Set(ownNames(own).values()));
    const known = columns
      .filter((column): column is KnownColumn => column.quantity !== undefined)
      .filter(({ quantity }) => ofThisModel.has(quantity) || !ofAnyModel.has(quantity))
      .sort((a, b) => rankOf(a) - rankOf(b));
    const namesOf = (wanted: string): string[] =>
      known.flatMap(({ quantity, name }) => (quantity === wanted ? name : []));
    try {
      this.meaning = meaningOf(
        {
          has: (quantity) => namesOf(quantity).length > 0,
          means: (quantity, meaning) => columnFlag(namesOf(quantity)[0] ?? "NAME", meaning),
          ignores: (...quantities) => ignoreFlag(...quantities.flatMap(namesOf)),
        },
        fixed,
        parameters,
        choices.cosmology,
      );
    } catch (error) {
      if (!(error instanceof Doubt)) throw error;
      const names = columns.slice(0, MOST_LISTED).map(withNearName).join(", ");
      throw badFile(
        file,
        `${error.message}. The columns are ${names}${columns.length > MOST_LISTED ? " and more" : ""}`,
      );
    }
    for (const column of known) {
      const { quantity } = column;
      const isInput = this.meaning.inputs.includes(quantity);
      if (isInput && !this.inputs.some((input) => input.quantity === quantity)) this.inputs.push(column);
      else if (rankOf(column) < 2 && (isInput || quantity in this.meaning.implied)) this.redundant.push(column);
    }
    const used: Column[] = [...this.inputs, ...this.redundant];
    this.others = columns.filter((column) => !used.includes(column));
  }

  placeOf({ line }: RawRow, index: number, column?: Column): string {
    const row = line ? `line ${line}` : `row ${index}`;
    return column ? `${row}, column ${column.index + 1} (${column.name})` : row;
  }

  refusal(row: RawRow, index: number, problem: string, column?: Column): Error {
    return badFile(`${this.#file}, ${this.placeOf(row, index, column)}`, problem);
  }

  #values(row: RawRow): Values {
    const values: Values = {};
    for (const column of this.inputs) values[column.quantity] = valueIn(row, column);
    return values;
  }

  /** Whether the digits to which the tidal combinations and the masses are printed allow a lambda of 0. */
  #isRoundedZero(row: RawRow, name: string, lambda: number): boolean {
    if (!this.meaning.inputs.includes("delta_lambda_tilde")) return false;
    const values = this.#values(row);
    let allowed = 0;
    for (const input of this.inputs) {
      const { quantity } = input;
      if (!quantity.endsWith("lambda_tilde") && !/mass|^eta$/i.test(quantity)) continue;
      // A short mass, such as 1.4, was chosen and not rounded. A ratio stays under its bound by a step down.
      const slack = slackOf(row, input, quantity.endsWith("lambda_tilde") ? 0.005 : 1e-5);
      allowed += Math.abs(this.meaning.binaryOf({ ...values, [quantity]: values[quantity] - slack })[name] - lambda);
    }
    return -lambda <= allowed;
  }

  /** A cell that is no number gives NaN. */
  binaryOf(row: RawRow, index: number): Values {
    try {
      const binary = this.meaning.binaryOf(this.#values(row));
      for (const name of LAMBDAS)
        if (binary[name] < 0 && this.#isRoundedZero(row, name, binary[name])) binary[name] = 0;
      return binary;
    } catch (error) {
      throw error instanceof Doubt ? this.refusal(row, index, error.message) : error;
    }
  }

  /** The row's binary. Throws at what is not tolerated: a cell that is no number, or columns that disagree. */
  check(row: RawRow, index: number): Values {
    for (const column of this.inputs) this.#checkCell(row, index, column, this.isTolerant);
    for (const column of this.redundant) this.#checkCell(row, index, column, true);
    const binary = this.binaryOf(row, index);
    const found = this.isTolerant ? undefined : this.disagreement(row, binary);
    if (!found) return binary;
    const ways = `Add ${ignoreFlag(found.column.name)} if that is the wrong one, or --lenient to be only warned`;
    throw this.refusal(row, index, `${found.problem}. ${ways}`);
  }

  #checkCell(row: RawRow, index: number, column: Column, mayBeEmpty: boolean): void {
    const cell = row.cells[column.index];
    if (cellNumber(cell) !== undefined) {
      const doubt =
        "may have a decimal mark or a thousands separator. Add --decimal-mark point, or --decimal-mark comma";
      this.marks.note(cell, () => this.refusal(row, index, `${quote(cell)} ${doubt}`, column));
    } else if (!this.#isLenient && !(mayBeEmpty && isEmpty(cell))) {
      const problem = cell === "" ? "the cell is empty" : `${quote(cell)} is not a number`;
      const ways = `Add --lenient to let such rows fail alone, or ${ignoreFlag(column.name)}`;
      throw this.refusal(row, index, `${problem}. ${ways}`, column);
    }
  }

  disagreement(row: RawRow, binary: Values): { column: Column; problem: string } | undefined {
    for (const column of this.redundant) {
      const problem = this.#crossCheck(row, column, binary);
      if (problem) return { column, problem };
    }
    return undefined;
  }

  #crossCheck(row: RawRow, column: KnownColumn, binary: Values): string | undefined {
    const written = valueIn(row, column);
    const twin = this.inputs.find(({ quantity }) => quantity === column.quantity);
    const inRow: InRow = (quantity) => {
      const holds = (one: KnownColumn): boolean => one.quantity === quantity;
      const found = this.inputs.find(holds) ?? this.redundant.find(holds);
      return found ? valueIn(row, found) : Number.NaN;
    };
    const implied = twin ? valueIn(row, twin) : this.meaning.implied[column.quantity](binary, written, inRow);
    const gap = Math.abs(written - implied);
    if (!(gap > FLOAT32_SLACK * Math.abs(written)) || !(binary.mass1 > 0 && binary.mass2 > 0)) return undefined;
    // Each input's rounding is carried through to the implied value by a finite difference.
    const values = this.#values(row);
    let allowed = slackOf(row, column, 0.05) + 1e-7;
    const sources: string[] = [];
    for (const input of twin ? [twin] : this.inputs) {
      const slack = slackOf(row, input, 0.005);
      const shifts = [slack, -slack].map((step) => {
        if (twin) return slack;
        try {
          const moved = this.meaning.binaryOf({ ...values, [input.quantity]: values[input.quantity] + step });
          return Math.abs(this.meaning.implied[column.quantity](moved, written, inRow) - implied) || 0;
        } catch (error) {
          if (error instanceof Doubt) return 0;
          throw error;
        }
      });
      allowed += Math.max(...shifts);
      if (Math.max(...shifts) > 0 || twin) sources.push(`${input.name} = ${row.cells[input.index]}`);
      if (gap <= allowed) return undefined;
    }
    const others = `${sources.join(", ") || "the other columns"}, by which it would be ${implied}`;
    return `${column.name} = ${row.cells[column.index]} disagrees with ${others}`;
  }
}
