// Parses an untrusted SVG into a tree that is safe to give to Skia. Only the elements and attributes in allow-list.ts
// are kept, CSS and `param(…)` become attributes, and references to other files are removed.
import { InputError } from "../../../../base/errors.ts";
import { parseXml, type XmlElement } from "../../../../base/xml.ts";
import { imageSize, MAX_GRAPHIC_PIXELS } from "../image-size.ts";
import { ATTRIBUTES, ELEMENTS, PROPERTIES, UNSUPPORTED } from "./allow-list.ts";
import { matches, namesOf, parseCssRules, parseDeclarations, type CssRule } from "./css.ts";

/** An element of a sanitised SVG. */
export interface SvgNode {
  name: string;
  readonly attributes: Map<string, string>;
  content: (SvgNode | string)[];
}

export interface SvgDocument {
  readonly root: SvgNode;
  /** A message for each part of the file that is not drawn. */
  readonly omissions: readonly string[];
}

interface SanitiserState {
  readonly rules: readonly CssRule[];
  readonly parameters: ReadonlyMap<string, string>;
  readonly omissions: Set<string>;
  elements: number;
  /** The total pixels of the embedded images so far. */
  pixels: number;
}

const MAX_ELEMENTS = 50_000;
const MAX_DEPTH = 128;
const TEXT_ELEMENTS = new Set(["text", "tspan"]);

export function sanitiseSvg(bytes: Uint8Array, file: string, parameters: ReadonlyMap<string, string>): SvgDocument {
  const source = parseXml(bytes, file);
  if (source.key !== "svg") throw new InputError(`is no SVG: its root is <${source.name}>`);
  const state = { rules: parseCssRules(source), parameters, omissions: new Set<string>(), elements: 0, pixels: 0 };
  const [root] = sanitise(source, [], state);
  return { root, omissions: [...state.omissions] };
}

export function descendantsOf(node: SvgNode): SvgNode[] {
  return [node, ...childrenOf(node).flatMap(descendantsOf)];
}

export function childrenOf({ content }: SvgNode): SvgNode[] {
  return content.filter((piece) => typeof piece !== "string");
}

export function serialise({ name, attributes, content }: SvgNode): string {
  const pairs = [...attributes].map(([key, value]) => ` ${key === "href" ? "xlink:href" : key}="${escaped(value)}"`);
  const pieces = content.map((piece) => (typeof piece === "string" ? escaped(piece) : serialise(piece)));
  return `<${name}${pairs.join("")}>${pieces.join("")}</${name}>`;
}

function escaped(text: string): string {
  return text.replace(/[&<>"]/g, (character) => `&#${character.charCodeAt(0)};`);
}

function sanitise(element: XmlElement, ancestors: readonly Set<string>[], state: SanitiserState): SvgNode[] {
  const name = ELEMENTS.get(element.key);
  if (!name) {
    if (UNSUPPORTED.test(element.key)) state.omissions.add(`<${element.name}> is not supported`);
    return [];
  }
  if (++state.elements > MAX_ELEMENTS || ancestors.length > MAX_DEPTH) {
    throw new InputError(`an SVG may have ${MAX_ELEMENTS} elements, ${MAX_DEPTH} deep, at most`, { fault: "limit" });
  }
  const ancestry = [...ancestors, namesOf(element)];
  const content = element.content.flatMap((piece): (SvgNode | string)[] => {
    if ("text" in piece) return TEXT_ELEMENTS.has(name) ? [piece.text] : [];
    return sanitise(piece, ancestry, state);
  });
  const attributes = attributesOf(element, ancestry, state);
  if (name === "image" && !countImage(attributes.get("href"), state)) return [];
  if (name === "switch") return [{ name: "g", attributes, content: content.slice(0, 1) }];
  return [{ name: name === "a" ? "g" : name, attributes, content }];
}

function attributesOf(
  element: XmlElement,
  ancestry: readonly Set<string>[],
  state: SanitiserState,
): Map<string, string> {
  const styled = [
    ...state.rules.flatMap((rule) => (matches(rule, ancestry) ? rule.declarations : [])),
    ...parseDeclarations(element.attributes.get("style") ?? ""),
  ];
  const attributes = new Map<string, string>();
  for (const [key, written] of [...element.attributes, ...styled.filter(([property]) => PROPERTIES.has(property))]) {
    const name = PROPERTIES.get(key) ?? ATTRIBUTES.get(key);
    const value = name && withParameter(written.trim(), state.parameters);
    if (!name || !value) continue;
    if (isLocal(element, name, value))
      attributes.set(name, value.replace(/^url\(\s*["']?(#[^"')]*)["']?\s*\)/, "url($1)"));
    else state.omissions.add(`"${value.slice(0, 80)}" is outside the SVG, and is not read`);
  }
  return attributes;
}

/** Substitutes a value of the form `param(name) default`, which QGIS's symbols use. */
function withParameter(value: string, parameters: ReadonlyMap<string, string>): string {
  const [, name, fallback] = /^param\(([^)]*)\)(.*)$/s.exec(value) ?? [];
  return name === undefined ? value : parameters.get(name.trim()) || fallback.trim();
}

function isLocal(element: XmlElement, name: string, value: string): boolean {
  if (name !== "href") return !/url\((?!\s*["']?#)/i.test(value);
  if (element.key !== "image") return value.startsWith("#") || element.key === "a";
  return /^data:image\/(png|jpe?g|gif|webp);base64,/.test(value);
}

/** Adds an embedded image to the pixel count, and throws above the limit. Returns false if there is no image. */
function countImage(href: string | undefined, state: SanitiserState): boolean {
  if (href === undefined) return false;
  const [width, height] = imageSize(Buffer.from(href.slice(href.indexOf(",") + 1), "base64"));
  state.pixels += width * height;
  if (state.pixels <= MAX_GRAPHIC_PIXELS) return true;
  throw new InputError(`the images in the SVG are over the limit of ${MAX_GRAPHIC_PIXELS} pixels`, { fault: "limit" });
}
