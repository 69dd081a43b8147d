/** A LIGO_LW document as a tree. */
import { SaxesParser } from "saxes";
import type { ByteSource } from "../base/platform/platform.js";
import { badFile, checkLimit, documentOf, LIMITS } from "./tables/raw.js";

export interface Element {
  readonly tag: string;
  readonly attributes: Readonly<Record<string, string | undefined>>;
  readonly children: Element[];
  readonly line: number;
  text: string;
}

export const startsAsXml = (text: string): boolean => /^\s*<[?!a-z]/i.test(text);

/** Old files write "group:sngl_inspiral:table" and "sngl_inspiral:mass1". */
export const nameOf = ({ attributes }: Element): string =>
  (attributes.Name ?? "").replace(/:(table|param|array)$/, "").replace(/^.*:/, "");

/** At any depth. */
export const elementsIn = ({ children }: Element, tag: string): Element[] =>
  children.flatMap((child) => [...(child.tag === tag ? [child] : []), ...elementsIn(child, tag)]);

/** saxes reads no DTD, and knows no entities but XML's own five. */
export function parseLigoLw(source: ByteSource): Element {
  const parser = new SaxesParser();
  const open: Element[] = [{ tag: "", attributes: {}, children: [], line: 0, text: "" }];
  parser.on("error", (error) => {
    throw badFile(
      `${source.name}, line ${parser.line}`,
      `it is not valid XML (${error.message.replace(/^[\d:]+ |\.$/g, "")})`,
    );
  });
  parser.on("opentag", ({ name, attributes }) => {
    checkLimit(source.name, "the depth of nesting", open.length, LIMITS.depth);
    const element = { tag: name, attributes, children: [], line: parser.line, text: "" };
    open[open.length - 1].children.push(element);
    open.push(element);
  });
  parser.on("closetag", () => open.pop());
  const addText = (text: string): void => {
    open[open.length - 1].text += text;
  };
  parser.on("text", addText);
  parser.on("cdata", addText);
  parser.write(documentOf(source, "XML").trimStart()).close();
  return open[0];
}
