// Converts the text of an SVG to paths in the workspace's fonts, so that the result does not depend on system fonts.
import { InputError } from "../../../../base/errors.ts";
import type { StyleAssets } from "../../../style-assets.ts";
import { FontStack } from "../../../text/font-stack.ts";
import type { FontLibrary } from "../../../text/fonts.ts";
import { layOutLine } from "../../../text/line.ts";
import { pathDataOf } from "../glyph.ts";
import { pixelsOf } from "./length.ts";
import { childrenOf, type SvgNode } from "./sanitise.ts";

type Inherited = ReadonlyMap<string, string>;

/** The position of the next glyph. `chunk` holds the paths since the last `x`, which `text-anchor` moves together. */
interface TextCursor {
  readonly fonts: FontLibrary;
  x: number;
  y: number;
  chunk: { readonly start: number; readonly anchor: number; readonly paths: SvgNode[] };
  characters: number;
}

const DEFAULT_SIZE = 16;
const MAX_CHARACTERS = 2000;
const TEXT_SPACING = { kerning: true, charSpacing: 0, wordSpacing: 0 };

export async function convertTextToPaths(root: SvgNode, assets: StyleAssets): Promise<void> {
  const chunk = { start: 0, anchor: 0, paths: [] };
  const cursor: TextCursor = { fonts: await assets.fonts(), x: 0, y: 0, chunk, characters: 0 };
  const visit = (node: SvgNode, above: Inherited): void => {
    const style = new Map([...above, ...node.attributes]);
    if (node.name !== "text") return childrenOf(node).forEach((child) => visit(child, style));
    cursor.x = cursor.y = 0;
    layOutSpan(node, style, cursor);
    endChunk(cursor, style);
  };
  visit(root, new Map());
}

function layOutSpan(node: SvgNode, style: Inherited, cursor: TextCursor): void {
  const first = (name: string): number => Number.parseFloat(node.attributes.get(name) ?? "");
  if (node.name === "text" || !Number.isNaN(first("x"))) endChunk(cursor, style, first("x") || 0);
  if (!Number.isNaN(first("y"))) cursor.y = first("y");
  cursor.x += first("dx") || 0;
  cursor.y += first("dy") || 0;
  node.name = "g";
  node.content = node.content.flatMap((piece, index, all): SvgNode[] => {
    if (typeof piece !== "string") {
      layOutSpan(piece, new Map([...style, ...piece.attributes]), cursor);
      return [piece];
    }
    const spaced = piece.replace(/\s+/g, " ");
    const text = cursor.chunk.paths.length === 0 ? spaced.trimStart() : spaced;
    return layOutText(index === all.length - 1 ? text.trimEnd() : text, style, cursor);
  });
}

function layOutText(text: string, style: Inherited, cursor: TextCursor): SvgNode[] {
  if (text === "") return [];
  if ((cursor.characters += text.length) > MAX_CHARACTERS) {
    throw new InputError(`an SVG may have ${MAX_CHARACTERS} characters of text at most`, { fault: "limit" });
  }
  const weight = style.get("font-weight") ?? "";
  const request = {
    families: (style.get("font-family") ?? "").split(","),
    size: pixelsOf(style.get("font-size")) || DEFAULT_SIZE,
    weight: weight.startsWith("bold") ? 700 : Number(weight) || 400,
    italic: /italic|oblique/.test(style.get("font-style") ?? ""),
  };
  const line = layOutLine(text, new FontStack(cursor.fonts, [request]), TEXT_SPACING, text);
  const data = line.glyphs.map(({ glyph, x, y }) => pathDataOf(glyph, cursor.x + x, cursor.y + y)).join("");
  const path = { name: "path", attributes: new Map(Object.entries({ d: data, "fill-rule": "nonzero" })), content: [] };
  cursor.x += line.width;
  cursor.chunk.paths.push(path);
  return [path];
}

/** Applies `text-anchor` to the current chunk, and starts a new chunk at `x`. */
function endChunk(cursor: TextCursor, style: Inherited, x: number = 0): void {
  const { start, anchor, paths } = cursor.chunk;
  for (const { attributes } of paths) attributes.set("transform", `translate(${(start - cursor.x) * anchor} 0)`);
  const next = Math.max(0, ["start", "middle", "end"].indexOf(style.get("text-anchor") ?? "")) / 2;
  cursor.chunk = { start: x, anchor: next, paths: [] };
  cursor.x = x;
}
