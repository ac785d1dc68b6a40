import { InputError } from "../../../../base/errors.ts";
import type { StyleAssets } from "../../../style-assets.ts";
import { FontStack } from "../../../text/font-stack.ts";
import type { FontLibrary } from "../../../text/fonts.ts";
import { setLine } from "../../../text/line.ts";
import { pathDataOf } from "../glyph.ts";
import { childrenOf, type SvgNode } from "./clean.ts";
import { pixelsOf } from "./length.ts";

type Inherited = ReadonlyMap<string, string>;

/** Where the next letter goes. `chunk` holds the paths since the last `x`, which `text-anchor` moves together. */
interface Typing {
  readonly library: FontLibrary;
  x: number;
  y: number;
  chunk: { readonly start: number; readonly anchor: number; readonly paths: SvgNode[] };
  characters: number;
}

const DEFAULT_SIZE = 16;
const MAX_CHARACTERS = 2000;
const SPACING = { kerning: true, charSpacing: 0, wordSpacing: 0 };

/** Turns all text into paths, in the workspace's fonts, so that Skia needs none. */
export async function outlineText(root: SvgNode, assets: StyleAssets): Promise<void> {
  const chunk = { start: 0, anchor: 0, paths: [] };
  const typing: Typing = { library: await assets.fonts(), x: 0, y: 0, chunk, characters: 0 };
  const visit = (node: SvgNode, above: Inherited): void => {
    const style = new Map([...above, ...node.attributes]);
    if (node.name !== "text") return childrenOf(node).forEach((child) => visit(child, style));
    typing.x = typing.y = 0;
    setSpan(node, style, typing);
    endChunk(typing, style);
  };
  visit(root, new Map());
}

function setSpan(node: SvgNode, style: Inherited, typing: Typing): void {
  const first = (name: string): number => Number.parseFloat(node.attributes.get(name) ?? "");
  if (node.name === "text" || !Number.isNaN(first("x"))) endChunk(typing, style, first("x") || 0);
  if (!Number.isNaN(first("y"))) typing.y = first("y");
  typing.x += first("dx") || 0;
  typing.y += first("dy") || 0;
  node.name = "g";
  node.content = node.content.flatMap((piece, index, all): SvgNode[] => {
    if (typeof piece !== "string") {
      setSpan(piece, new Map([...style, ...piece.attributes]), typing);
      return [piece];
    }
    const spaced = piece.replace(/\s+/g, " ");
    const text = typing.chunk.paths.length === 0 ? spaced.trimStart() : spaced;
    return setText(index === all.length - 1 ? text.trimEnd() : text, style, typing);
  });
}

function setText(text: string, style: Inherited, typing: Typing): SvgNode[] {
  if (text === "") return [];
  if ((typing.characters += text.length) > MAX_CHARACTERS) {
    throw new InputError(`an SVG may have ${MAX_CHARACTERS} characters of text at most`, { fault: "limit" });
  }
  const weight = style.get("font-weight") ?? "";
  const request = {
    families: (style.get("font-family") ?? "").split(","),
    size: pixelsOf(style.get("font-size")) || DEFAULT_SIZE,
    weight: weight.startsWith("bold") ? 700 : Number(weight) || 400,
    italic: /italic|oblique/.test(style.get("font-style") ?? ""),
  };
  const line = setLine(text, new FontStack(typing.library, [request]), SPACING, text);
  const data = line.glyphs.map(({ glyph, x, y }) => pathDataOf(glyph, typing.x + x, typing.y + y)).join("");
  const path = { name: "path", attributes: new Map(Object.entries({ d: data, "fill-rule": "nonzero" })), content: [] };
  typing.x += line.width;
  typing.chunk.paths.push(path);
  return [path];
}

/** Aligns what has been set, and begins anew at `x`. */
function endChunk(typing: Typing, style: Inherited, x: number = 0): void {
  const { start, anchor, paths } = typing.chunk;
  for (const { attributes } of paths) attributes.set("transform", `translate(${(start - typing.x) * anchor} 0)`);
  const next = Math.max(0, ["start", "middle", "end"].indexOf(style.get("text-anchor") ?? "")) / 2;
  typing.chunk = { start: x, anchor: next, paths: [] };
  typing.x = x;
}
