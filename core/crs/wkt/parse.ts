// Parses the bracketed syntax that WKT 1 and WKT 2 share into a tree. read.ts interprets the tree.
import { InputError } from "../../base/errors.ts";

/** `KEYWORD["text", 1, word, CHILD[…]]`. */
export interface WktNode {
  /** In upper case. */
  readonly keyword: string;
  /** The quoted texts (without their quotes), numbers and bare words, in order. */
  readonly values: string[];
  readonly children: WktNode[];
}

const MAX_DEPTH = 16;

/** Parses the first element. Anything after it, such as ESRI's VERTCS, is ignored. */
export function parseWkt(text: string): WktNode {
  const token = /[\s,]*(?:(\w+)\s*[[(]|([\])])|"((?:[^"]|"")*)"|([^\s,"[\]()]+))/y;
  const open: WktNode[] = [];
  for (let match = token.exec(text); match; match = token.exec(text)) {
    const [, keyword, closing, quoted, bare] = match;
    const parent = open.at(-1);
    if (keyword !== undefined) {
      const node: WktNode = { keyword: keyword.toUpperCase(), values: [], children: [] };
      parent?.children.push(node);
      if (open.push(node) > MAX_DEPTH) throw new InputError("its WKT is nested too deeply", { fault: "limit" });
    } else if (closing === undefined) {
      parent?.values.push(quoted?.replaceAll('""', '"') ?? bare);
    } else if (open.pop() && open.length === 0 && parent) {
      return parent;
    }
  }
  throw new InputError("its WKT is cut short, or has a bracket or quote that is never closed");
}

export function childrenOf(node: WktNode | undefined, ...keywords: string[]): WktNode[] {
  return node?.children.filter(({ keyword }) => keywords.includes(keyword)) ?? [];
}

export function childOf(node: WktNode | undefined, ...keywords: string[]): WktNode | undefined {
  return childrenOf(node, ...keywords).at(0);
}

export function numberIn({ keyword, values }: WktNode, index: number): number {
  const value = Number(values[index]);
  if (!Number.isFinite(value)) throw new InputError(`its ${keyword} ${values[0]?.slice(0, 40) ?? ""} lacks a number`);
  return value;
}

/** Returns an element's name in lower case without punctuation, since dialects differ in both. */
export function normalizedName(node: WktNode | undefined): string {
  return (node?.values[0] ?? "").toLowerCase().replaceAll(/[^a-z0-9]/g, "");
}

/** Returns the element's code, such as `EPSG:2056`, or undefined if it has none. */
export function codeIn(node: WktNode | undefined): string | undefined {
  const code = childOf(node, "AUTHORITY", "ID")?.values.slice(0, 2).join(":").toUpperCase();
  return code !== undefined && /^\w+:\w+$/.test(code) ? code : undefined;
}

/** Returns the size of an element's own unit, in metres or radians. */
export function unitIn(node: WktNode | undefined): number | undefined {
  const unit = childOf(node, "UNIT", "LENGTHUNIT", "ANGLEUNIT", "SCALEUNIT");
  return unit && numberIn(unit, 1);
}
