// Extracts the shapes of an SVG as contours. Skia redraws the SVG into a simpler SVG, in which styles, transforms,
// references and arcs are already resolved, and this file parses that output.
import { InputError } from "../../../../base/errors.ts";
import { parseXml, type XmlElement } from "../../../../base/xml.ts";
import { skia } from "../../../surface/skia.ts";
import { parseContours, transformContours, type Contour, type Matrix } from "../../marks/outline.ts";

/** A shape of an SVG, in the pixels of the root element. */
export interface Shape {
  readonly contours: readonly Contour[];
  readonly isEvenOdd: boolean;
}

export function extractShapes(svg: string, file: string): Shape[] {
  let plain: Buffer;
  try {
    plain = skia().convertSVGTextToPath(Buffer.from(svg));
  } catch (cause) {
    throw new InputError("the SVG cannot be drawn", { cause });
  }
  return shapesIn(parseXml(plain, file));
}

function shapesIn(element: XmlElement): Shape[] {
  if (element.key === "svg" || element.key === "g") return element.children.flatMap(shapesIn);
  const data = pathDataOf(element);
  if (data === undefined) return [];
  const contours = transformContours(parseContours(data), matrixOf(element.attributes.get("transform")));
  return [{ contours, isEvenOdd: element.attributes.get("fill-rule") === "evenodd" }];
}

function pathDataOf({ key, attributes }: XmlElement): string | undefined {
  if (key === "path") return attributes.get("d");
  const numbers = (...names: string[]): number[] => names.map((name) => Number(attributes.get(name) ?? 0));
  if (key === "rect") {
    const [x, y, width, height] = numbers("x", "y", "width", "height");
    return `M${x} ${y}L${x + width} ${y}L${x + width} ${y + height}L${x} ${y + height}Z`;
  }
  if (key !== "ellipse") return undefined;
  const [x, y, across, down] = numbers("cx", "cy", "rx", "ry");
  const half = (end: number): string => `A${across} ${down} 0 0 1 ${end} ${y}`;
  return new (skia().Path2D)(`M${x - across} ${y}${half(x + across)}${half(x - across)}Z`).toSVGString();
}

/** Parses the three forms of transform that Skia writes: translate, scale and matrix. */
function matrixOf(transform: string = ""): Matrix {
  const [a, b, c, d, e, f] = (/\((.*)\)/.exec(transform)?.[1].split(/[\s,]+/) ?? []).map(Number);
  if (transform.startsWith("translate")) return [1, 0, 0, 1, a, b];
  if (transform.startsWith("scale")) return [a, 0, 0, b, 0, 0];
  return transform.startsWith("matrix") ? [a, b, c, d, e, f] : [1, 0, 0, 1, 0, 0];
}
