import type { SKRSContext2D } from "@napi-rs/canvas";
import { InputError } from "../../../base/errors.ts";
import { suggestion } from "../../../base/suggestion.ts";
import { runsOf, simpleParts } from "../../../geometry/geometry.ts";
import { parseWkt } from "../../../geometry/wkt.ts";
import type { FillRule } from "../../surface/surface.ts";
import type { SymbolContext } from "../context.ts";
import { arrowOutline } from "../marks/arrow.ts";
import { markNames, namedOutline } from "../marks/named.ts";
import { fittedOutline, polyline, transformContours, type Outline } from "../marks/outline.ts";
import { windBarbOutline } from "../marks/wind-barb.ts";

/** What the name of a file or a font is read against. */
export type LoadContext = Pick<SymbolContext, "assets" | "styleFile" | "compatibility">;

/** A shape that the style fills and strokes. */
export interface MarkSource {
  readonly kind: "mark";
  readonly outline: Outline;
  readonly rule: FillRule;
}

/** An image or an SVG, which brings its own colours. */
export interface IconSource {
  readonly kind: "image" | "svg";
  /** Its own size, in a style's pixels. */
  readonly width: number;
  readonly height: number;
  /** Roughly the memory that it holds. */
  readonly bytes: number;
  /** Stretches it over the box from the origin to (width, height). */
  draw(context: SKRSContext2D, width: number, height: number): void;
}

/** What a `Mark` or an `ExternalGraphic` names, before it has a size. */
export type SymbolSource = (MarkSource | IconSource) & {
  /** What its file has that is not drawn. */
  readonly omissions?: readonly string[];
};

/** Roughly the memory that it holds. */
export function bytesOf(source: SymbolSource): number {
  if (source.kind !== "mark") return source.bytes;
  return source.outline.contours.reduce((sum, { segments }) => sum + segments.length * 96, 0);
}

/** Whether a mark's name refers to a file or a font, which `builtInMark` does not know. */
export function isStoredMark(name: string): boolean {
  if (/^(wkt|windbarbs|extshape|shape|qgis):/i.test(name)) return false;
  return /^ttf:\/\/|^file:|^data:|^base64:|\.svgz?(\?|$)/i.test(name);
}

/** A mark that its name describes in full. An empty name is a square. */
export function builtInMark(name: string): MarkSource {
  return { kind: "mark", outline: builtInOutline(name || "square"), rule: "evenodd" };
}

function builtInOutline(name: string): Outline {
  const [, scheme, rest] = /^(\w+):\/\/(.*)$/s.exec(name) ?? [];
  if (scheme?.toLowerCase() === "wkt") return wktOutline(rest);
  if (scheme?.toLowerCase() === "windbarbs") return windBarbOutline(rest);
  const arrow = /^extshape:\/\/arrow(?:\?(.*))?$/is.exec(name);
  const outline = arrow ? arrowOutline(arrow[1]) : namedOutline(name);
  if (!outline) throw new InputError(`there is no mark "${name}"${suggestion(name, markNames())}`);
  return outline;
}

function wktOutline(text: string): Outline {
  const contours = simpleParts(parseWkt(text)).flatMap((part) =>
    part.type.endsWith("Point") ? [] : runsOf(part).map((xy) => polyline(xy, part.type === "Polygon")),
  );
  const outline = fittedOutline(transformContours(contours, [1, 0, 0, -1, 0, 0]), "own");
  if (!outline) throw new InputError("a wkt:// mark needs a line or a polygon");
  return outline;
}
