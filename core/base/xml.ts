// Parses XML into a small tree with line numbers, for styles, filters and SVG. It limits size, depth and entities.
import { SaxesParser } from "saxes";
import { InputError } from "./errors.ts";
import { decodeText, markedEncoding } from "./text.ts";

const MAX_BYTES = 16 * 1024 * 1024;
const MAX_ELEMENTS = 500_000;
const MAX_DEPTH = 512;
const MAX_ENTITY_CHARACTERS = 4_000_000;

/** Namespace prefixes are dropped, since files that bind them wrongly or not at all still work in GeoServer. */
export interface XmlElement {
  readonly name: string;
  /** The name in lower case. */
  readonly key: string;
  readonly line: number;
  /** The keys are in lower case. */
  readonly attributes: ReadonlyMap<string, string>;
  readonly children: XmlElement[];
  /** The children, and the text around them. */
  readonly content: (XmlElement | XmlText)[];
  readonly comments: { readonly text: string; readonly line: number }[];
  /** Returns what stands between its tags, as it was written. */
  markup(): string;
}

export interface XmlText {
  readonly text: string;
  readonly isCdata: boolean;
}

/** Reads a small document in any declared encoding. It never opens a DTD or an external entity. */
export function parseXml(source: Uint8Array | string, file: string): XmlElement {
  if (source.length > MAX_BYTES) throw overLimit(`is larger than ${MAX_BYTES / 1024 / 1024} MB`, file);
  // Editors and templates leave blank lines before the declaration, which XML forbids.
  const text = (typeof source === "string" ? source : decode(source, file)).replace(
    /<\?xml\s[^>]{0,200}>/,
    (found, at) => (at < 4096 ? found.replace(/[^\n]/g, "") : found),
  );
  if (text.trim() === "") throw new InputError("is empty", { file });

  const parser = new SaxesParser();
  const document = newElement("", 0, {}, () => text);
  const ends = new Map<XmlElement, number>();
  const open = [document];
  let closed = document;
  let elements = 0;
  let line = 1;
  parser.on("error", ({ message }) => {
    const reason = message.replace(/^\d+:\d+: |\.$/g, "");
    const { name, line: opened } = reason.includes("close tag") ? closed : open.at(-1)!;
    const hint = name ? ` (within <${name}> of line ${opened})` : "";
    throw new InputError(`is not well-formed XML: ${reason}${hint}`, { file, line: parser.line });
  });
  parser.on("doctype", (doctype) => declareEntities(doctype, parser.ENTITIES, file));
  parser.on("opentagstart", () => (line = parser.column === 0 ? parser.line - 1 : parser.line));
  parser.on("opentag", ({ name, attributes }) => {
    if (++elements > MAX_ELEMENTS) throw overLimit(`has more than ${MAX_ELEMENTS} XML elements`, file);
    if (open.length > MAX_DEPTH) throw overLimit(`nests XML elements more than ${MAX_DEPTH} deep`, file);
    const start = parser.position;
    const markup = (): string => text.slice(start, Math.max(start, text.lastIndexOf("<", ends.get(element)! - 1)));
    const element: XmlElement = newElement(name, line, attributes, markup);
    open.at(-1)!.children.push(element);
    open.at(-1)!.content.push(element);
    open.push(element);
  });
  parser.on("closetag", () => {
    closed = open.pop()!;
    ends.set(closed, parser.position);
  });
  parser.on("comment", (comment) => open.at(-1)!.comments.push({ text: comment, line: parser.line }));
  parser.on("text", (piece) => addText(open.at(-1)!, piece));
  parser.on("cdata", (piece) => open.at(-1)!.content.push({ text: piece, isCdata: true }));
  parser.write(text).close();
  return document.children[0];
}

/** Returns an element's own text, without the space around it. */
export function textOf(element: XmlElement): string {
  const pieces = element.content.map((piece) => ("text" in piece ? piece.text : ""));
  return pieces.join("").trim();
}

/** Returns the first child with one of these names, given in lower case. */
export function childOf(element: XmlElement, ...keys: string[]): XmlElement | undefined {
  return element.children.find(({ key }) => keys.includes(key));
}

function decode(bytes: Uint8Array, file: string): string {
  const start = Buffer.from(bytes.subarray(0, 512)).toString("latin1");
  const declared = /<\?xml[^>]*encoding\s*=\s*["']([^"']+)/.exec(start)?.[1];
  if (markedEncoding(bytes) || declared === undefined) return decodeText(bytes, file);
  // A declaration that can be read byte by byte is not UTF-16, whatever it says.
  return decodeText(
    bytes,
    file,
    /^utf-?(8|16)/i.test(declared) ? "utf-8" : declared.replace(/^cp-?125/i, "windows-125"),
  );
}

function newElement(
  qualifiedName: string,
  line: number,
  written: Record<string, string>,
  markup: () => string,
): XmlElement {
  const attributes = new Map<string, string>();
  for (const name in written) {
    if (!name.startsWith("xmlns")) attributes.set(localName(name).toLowerCase(), written[name]);
  }
  const name = localName(qualifiedName);
  return { name, key: name.toLowerCase(), line, attributes, children: [], content: [], comments: [], markup };
}

function localName(name: string): string {
  return name.slice(name.indexOf(":") + 1);
}

/** Joins the text on both sides of a comment into one piece. */
function addText({ content }: XmlElement, text: string): void {
  const last = content.at(-1);
  if (last && "text" in last && !last.isCdata) content[content.length - 1] = { text: last.text + text, isCdata: false };
  else content.push({ text, isCdata: false });
}

/** Styles name their colours and scales with entities. Only plain text is accepted, so none can grow by nesting. */
function declareEntities(doctype: string, entities: Record<string, string>, file: string): void {
  let expanded = 0;
  for (const [, name, , value] of doctype.matchAll(/<!ENTITY\s+([\w.-]+)\s+(["'])([^<&]*?)\2\s*>/g)) {
    const get = (): string => {
      expanded += value.length;
      if (expanded <= MAX_ENTITY_CHARACTERS) return value;
      throw overLimit(`has entities that stand for more than ${MAX_ENTITY_CHARACTERS} characters`, file);
    };
    Object.defineProperty(entities, name, { get, configurable: true });
  }
}

function overLimit(reason: string, file: string): InputError {
  return new InputError(reason, { file, fault: "limit" });
}
