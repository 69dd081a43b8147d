/** The flags that say how to read a table. */
import { type Command, InvalidArgumentError, Option } from "commander";
import { type Cosmology, PLANCK_2015 } from "../../base/math/cosmology.js";
import { anyNumber } from "./values.js";

function columnMeaning(text: string, earlier: Record<string, string> = {}): Record<string, string> {
  const [, name, meaning] = /^(.+)=([^=]+)$/s.exec(text) ?? [];
  if (!name) throw new InvalidArgumentError("It must be NAME=MEANING, such as alpha6=fLow.");
  if (Object.hasOwn(earlier, name)) throw new InvalidArgumentError(`${name} is given twice.`);
  return { ...earlier, [name]: meaning };
}

function cosmology(text: string): Cosmology {
  if (/^planck15$/i.test(text)) return PLANCK_2015;
  if (text.split(",").length !== 2)
    throw new InvalidArgumentError("It must be Planck15, or H0,OMEGA_M, such as 70,0.3.");
  const [hubbleConstant, omegaMatter] = text.split(",").map(anyNumber);
  return { hubbleConstant, omegaMatter };
}

export function addReadingFlags(command: Command): Command {
  const decimalMark = new Option("--decimal-mark <mark>", "for numbers such as 1,234").choices(["point", "comma"]);
  return command
    .optionsGroup("How to read the table:")
    .option("--table <name>", "which one, if the file has several")
    .option("--column <name=meaning>", "what a column is, as in 'dL=distance [Gpc]'; once for each", columnMeaning)
    .option("--ignore-column <name>", "leave a column out; once for each", (name, earlier: string[] = []) => [
      ...earlier,
      name,
    ])
    .option("--header <a,b,...>", "the columns' names, for text that has none", (text) =>
      text.split(",").map((name) => name.trim()),
    )
    .addOption(decimalMark)
    .option("--lenient", "let a row with a bad cell fail alone, and only warn of columns that disagree")
    .option(
      "--cosmology <name>",
      "Planck15 or H0,OMEGA_M: gives a missing redshift or distance from the other",
      cosmology,
    )
    .optionsGroup("Options:");
}
