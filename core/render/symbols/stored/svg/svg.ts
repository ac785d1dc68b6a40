// Turns an SVG file into a symbol source. The SVG is sanitised, its text is converted to paths, its references are
// checked, and its viewport is normalised. Skia then decodes it as an icon, or extracts its shapes for a mark.
import { gunzipSync } from "node:zlib";
import { InputError } from "../../../../base/errors.ts";
import { CONVENTIONS } from "../../compatibility.ts";
import type { IconSource, LoadContext, MarkSource, SymbolSource } from "../../graphics/symbol-source.ts";
import { boxedOutline, fittedOutline, type Origin } from "../../marks/outline.ts";
import { decodeImage } from "../image.ts";
import { pixelsOf } from "./length.ts";
import { resolveReferences } from "./references.ts";
import { descendantsOf, sanitiseSvg, serialise, type SvgNode } from "./sanitise.ts";
import { extractShapes } from "./shapes.ts";

export interface SvgFile {
  readonly bytes: Uint8Array;
  readonly key: string;
  readonly parameters: ReadonlyMap<string, string>;
}

/** The height of an SVG that does not state its size. */
const DEFAULT_HEIGHT = 16;
/** Skia rounds an image's size to whole pixels. An SVG is scaled to this longer side, at which that does not show. */
const NOMINAL_SIDE = 512;
/** How far from its origin an SVG without a size is searched for shapes. */
const SEARCH_RADIUS = 8192;
const MAX_UNPACKED_BYTES = 16 * 2 ** 20;

/** As an external graphic, an SVG keeps its colours. As a mark, its shapes are filled and stroked by the style. */
export async function parseSvgSymbol(
  kind: "mark" | "external",
  file: SvgFile,
  context: LoadContext,
): Promise<SymbolSource> {
  const { root, omissions } = sanitiseSvg(decompress(file.bytes), file.key, file.parameters);
  if (descendantsOf(root).some(({ name }) => name === "text")) {
    const { convertTextToPaths } = await import("./text.ts");
    await convertTextToPaths(root, context.assets);
  }
  resolveReferences(root);
  const [width, height] = normaliseViewport(root, file.key);
  const origin = CONVENTIONS[context.compatibility].centresSvgMarks ? "centre" : "half-size";
  const source = kind === "mark" ? convertToMark(root, file.key, origin) : await convertToIcon(root, width, height);
  return { ...source, omissions };
}

function decompress(bytes: Uint8Array): Uint8Array {
  if (bytes[0] !== 0x1f || bytes[1] !== 0x8b) return bytes;
  try {
    return gunzipSync(bytes, { maxOutputLength: MAX_UNPACKED_BYTES });
  } catch (cause) {
    throw new InputError(`is damaged, or unpacks to over ${MAX_UNPACKED_BYTES / 2 ** 20} MB`, { cause });
  }
}

function markupOf(root: SvgNode): string {
  root.attributes.set("xmlns", "http://www.w3.org/2000/svg").set("xmlns:xlink", "http://www.w3.org/1999/xlink");
  return serialise(root);
}

/** Sets the root's `viewBox` and nominal size, and returns the SVG's natural size. */
function normaliseViewport(root: SvgNode, file: string): [width: number, height: number] {
  const { attributes } = root;
  const [givenWidth, givenHeight] = [pixelsOf(attributes.get("width")), pixelsOf(attributes.get("height"))];
  const resize = (targetWidth: number, targetHeight: number): void => {
    const scale = NOMINAL_SIDE / Math.max(targetWidth, targetHeight);
    attributes
      .set("width", String(Math.ceil(targetWidth * scale)))
      .set("height", String(Math.ceil(targetHeight * scale)));
  };
  let box = (attributes.get("viewBox") ?? "").split(/[\s,]+/).map(Number);
  attributes.delete("x");
  attributes.delete("y");
  if (!(box.length === 4 && box[2] > 0 && box[3] > 0)) {
    box = givenWidth && givenHeight ? [0, 0, givenWidth, givenHeight] : measureShapes(root, file);
  }
  const aspect = box[2] / box[3];
  const height = givenHeight || givenWidth / aspect || DEFAULT_HEIGHT;
  const width = givenWidth || height * aspect;
  if (!(width / height > 1e-4 && width / height < 1e4)) throw new InputError("the SVG has no usable size");
  attributes.set("viewBox", box.join(" "));
  resize(width, height);
  return [width, height];
}

function measureShapes(root: SvgNode, file: string): number[] {
  // Skia omits shapes outside the viewport, so the viewport is made very large first.
  const side = String(2 * SEARCH_RADIUS);
  root.attributes
    .set("width", side)
    .set("height", side)
    .set("viewBox", `${-SEARCH_RADIUS} ${-SEARCH_RADIUS} ${side} ${side}`);
  const contours = extractShapes(markupOf(root), file).flatMap((shape) => shape.contours);
  const [left, top, right, bottom] = boxedOutline(contours).extent;
  return [left - SEARCH_RADIUS, top - SEARCH_RADIUS, right - left, bottom - top];
}

async function convertToIcon(root: SvgNode, width: number, height: number): Promise<IconSource> {
  const markup = markupOf(root);
  const image = await decodeImage(Buffer.from(markup));
  const draw: IconSource["draw"] = (context, targetWidth, targetHeight) =>
    context.drawImage(image, 0, 0, targetWidth, targetHeight);
  return { kind: "svg", width, height, bytes: markup.length * 4, draw };
}

function convertToMark(root: SvgNode, file: string, origin: Origin): MarkSource {
  // Skia would return a dashed shape in pieces, so dashes are removed.
  for (const { attributes } of descendantsOf(root)) attributes.delete("stroke-dasharray");
  const shapes = extractShapes(markupOf(root), file);
  const contours = shapes.flatMap((shape) => shape.contours);
  // Skia returns a shape twice if it is both filled and stroked.
  const distinct = new Map(contours.map((contour) => [contour.segments.join(), contour]));
  const outline = fittedOutline([...distinct.values()], origin);
  if (!outline) throw new InputError("the SVG has no shape to make a mark of");
  return { kind: "mark", outline, rule: shapes.some(({ isEvenOdd }) => isEvenOdd) ? "evenodd" : "nonzero" };
}
