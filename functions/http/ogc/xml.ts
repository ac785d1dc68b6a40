// A small XML writer for capabilities documents and exception reports. All text and attributes are escaped.

/** Text that is XML already, and so is not escaped again. */
export interface Markup {
  readonly lines: readonly string[];
}

type Attributes = Readonly<Record<string, string | number | undefined>>;
/** `undefined` and `false` are skipped, so that an optional child can be written as `condition && element(…)`. */
export type Child = Markup | undefined | false | readonly Child[];

export const XLINK: string = "http://www.w3.org/1999/xlink";
export const SCHEMAS: string = "http://schemas.opengis.net";

const ENTITIES: Readonly<Record<string, string>> = {
  "&": "&amp;",
  "<": "&lt;",
  ">": "&gt;",
  '"': "&quot;",
  "'": "&#39;",
};
/** XML 1.0 cannot represent the characters outside these ranges, even as entities. */
const UNWRITABLE = /[^\t\n\r -\ud7ff\ue000-\ufffd\u{10000}-\u{10ffff}]/gu;

/** Escapes text for XML or HTML. */
export function escapeText(text: string | number): string {
  return String(text)
    .replace(UNWRITABLE, "\ufffd")
    .replace(/[&<>"']/g, (character) => ENTITIES[character]);
}

export function element(name: string, attributes: Attributes, ...children: readonly Child[]): Markup {
  const lines = linesOf(children).map((line) => `  ${line}`);
  const tag = opening(name, attributes);
  return { lines: lines.length === 0 ? [`<${tag}/>`] : [`<${tag}>`, ...lines, `</${name}>`] };
}

/** Returns an element that holds only text. The element is omitted if `text` is undefined. */
export function leaf(name: string, text: string | number | undefined, attributes: Attributes = {}): Child {
  return text !== undefined && { lines: [`<${opening(name, attributes)}>${escapeText(text)}</${name}>`] };
}

export function xmlDocument(root: Markup, doctype?: string): Uint8Array {
  const prolog = ['<?xml version="1.0" encoding="UTF-8"?>', ...(doctype ? [`<!DOCTYPE ${doctype}>`] : [])];
  return Buffer.from([...prolog, ...root.lines, ""].join("\n"));
}

/** Returns the attributes of a root element that declare its namespace and schema. */
export function schemaAttributes(namespace: string, schema: string): Attributes {
  return {
    xmlns: namespace,
    "xmlns:xlink": XLINK,
    "xmlns:xsi": "http://www.w3.org/2001/XMLSchema-instance",
    "xsi:schemaLocation": `${namespace} ${SCHEMAS}/${schema}`,
  };
}

function opening(name: string, attributes: Attributes): string {
  const written = Object.entries(attributes).flatMap(([key, value]) =>
    value === undefined ? [] : [`${key}="${escapeText(value)}"`],
  );
  return [name, ...written].join(" ");
}

function linesOf(child: Child): readonly string[] {
  if (!child) return [];
  return "lines" in child ? child.lines : child.flatMap(linesOf);
}
