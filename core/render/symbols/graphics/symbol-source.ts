// A symbol source is what a `Mark` or an `ExternalGraphic` names, before it has a size: a mark's outline, or an icon.
// This file resolves the names of built-in marks. Files and fonts are read by stored/load.ts.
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

/** What is needed to resolve the name of a file or a font. */
export type LoadContext = Pick<SymbolContext, "assets" | "styleFile" | "compatibility">;

/** A shape that the style fills and strokes. */
export interface MarkSource {
  readonly kind: "mark";
  readonly outline: Outline;
  readonly rule: FillRule;
}

/** An image or an SVG, which has its own colours. */
export interface IconSource {
  readonly kind: "image" | "svg";
  /** The natural size, in style pixels. */
  readonly width: number;
  readonly height: number;
  /** An estimate of the memory that the icon holds. */
  readonly bytes: number;
  /** Draws the icon stretched over the box from the origin to (width, height). */
  draw(context: SKRSContext2D, width: number, height: number): void;
}

export type SymbolSource = (MarkSource | IconSource) & {
  /** A message for each part of the file that is not drawn. */
  readonly omissions?: readonly string[];
};

/** Estimates the memory that a source holds. */
export function bytesOf(source: SymbolSource): number {
  if (source.kind !== "mark") return source.bytes;
  return source.outline.contours.reduce((sum, { segments }) => sum + segments.length * 96, 0);
}

/** Whether a mark's name refers to a file, inline data or a font, and so must be loaded. */
export function isStoredMark(name: string): boolean {
  if (/^(wkt|windbarbs|extshape|shape|qgis):/i.test(name)) return false;
  return /^ttf:\/\/|^file:|^data:|^base64:|\.svgz?(\?|$)/i.test(name);
}

/** Returns a mark that needs no file, or throws an `InputError` for an unknown name. An empty name is a square. */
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
