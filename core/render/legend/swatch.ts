import type { Subject } from "../../filter/expression.ts";
import { emptyEnvelope, isEmptyEnvelope, type Envelope } from "../../geometry/envelope.ts";
import { Shapes, type Path } from "../../geometry/path.ts";
import type { Feature } from "../../sources/source.ts";
import type { Symbolizer } from "../../style/model.ts";
import { PixelSurface } from "../surface/pixel-surface.ts";
import type { Bitmap } from "../surface/surface.ts";
import { compileRenderer } from "../symbols/brushes.ts";
import type { SymbolContext, SymbolizerRenderer } from "../symbols/renderer.ts";
import { sheetView } from "../symbols/sketch.ts";
import type { Projector } from "../transform/projection.ts";

/** What one swatch shows. */
export interface Specimen {
  readonly symbolizers: readonly Symbolizer[];
  readonly subject: Subject;
  /** Whether its lines are the outlines of polygons. */
  readonly isArea: boolean;
}

/** The room that a specimen takes, in pixels. */
export interface Bulk {
  /** Of its point symbols, about their place. */
  readonly marks: Envelope;
  /** Of its strokes, across their line. */
  readonly thickness: number;
}

interface Coat {
  readonly kind: Symbolizer["kind"];
  readonly renderer: SymbolizerRenderer;
}

/** Symbols that reach further are measured at a smaller scale. */
const MEASURING_REACH = 64;
const LEAST_SHRINKING = 1e-9;
const UNMOVED: Projector = { project: () => undefined, bound: (_, out) => out };

function shrunk(context: SymbolContext, factor: number): SymbolContext {
  return { ...context, ratio: context.ratio * factor, pixelsPerMetre: context.pixelsPerMetre * factor };
}

/** Measures by painting, since the reach of a brush is only a bound, and says nothing of sides. */
export async function bulkOf(specimen: Specimen, context: SymbolContext): Promise<Bulk> {
  const feature = featureOf(specimen);
  const reachOf = ({ renderer: { buffer } }: Coat): number => (typeof buffer === "number" ? buffer : buffer(feature));
  const full = await coatsOf(specimen, context);
  const factor = Math.max(LEAST_SHRINKING, Math.min(1, MEASURING_REACH / Math.max(...full.map(reachOf), 1)));
  const coats = factor === 1 ? full : await coatsOf(specimen, shrunk(context, factor));
  const middle = MEASURING_REACH + 2;
  const shapes = new Shapes();
  trace(shapes.points, middle, middle);
  trace(shapes.lines, 0, middle, middle * 2, middle);
  const inkOf = (isPoint: boolean): Envelope => {
    const some = coats.filter(({ kind }) => (kind === "point") === isPoint);
    const box = inkBox(paint(some, feature, shapes, middle * 2, middle * 2));
    return isEmptyEnvelope(box) ? [0, 0, 0, 0] : (box.map((side) => (side - middle) / factor) as Envelope);
  };
  const [, above, , below] = inkOf(false);
  return { marks: inkOf(true), thickness: 2 * Math.max(-above, below) };
}

/** By how much a specimen must shrink to fit. An outline leaves half of the swatch to the fill. */
export function fitOf({ marks, thickness }: Bulk, isArea: boolean, width: number, height: number): number {
  const room = isArea ? Math.min(width, height) / 4 : height;
  return Math.min(1, width / (marks[2] - marks[0]), height / (marks[3] - marks[1]), room / thickness);
}

export async function paintSwatch(
  specimen: Specimen,
  { marks, thickness }: Bulk,
  context: SymbolContext,
  factor: number,
  [width, height]: readonly [number, number],
): Promise<Bitmap> {
  const shapes = new Shapes();
  trace(shapes.points, (width - (marks[0] + marks[2]) * factor) / 2, (height - (marks[1] + marks[3]) * factor) / 2);
  // A line lies on pixels or between them, whichever makes it crisp.
  const crisp = thickness * factor <= 2 ? 0.5 : 0;
  if (specimen.isArea) {
    const inset = Math.max(1, Math.ceil((thickness * factor) / 2)) + crisp;
    const [right, bottom] = [width - inset, height - inset];
    trace(shapes.polygons, inset, inset, right, inset, right, bottom, inset, bottom, inset, inset);
  } else {
    trace(shapes.lines, 0, Math.floor(height / 2) + crisp, width, Math.floor(height / 2) + crisp);
  }
  return paint(await coatsOf(specimen, shrunk(context, factor)), featureOf(specimen), shapes, width, height);
}

function featureOf({ subject }: Specimen): Feature {
  return {
    id: () => subject.id(),
    value: (column) => subject.value(column),
    geometry: () => subject.geometry(),
    envelope: (box) => box,
  };
}

async function coatsOf(specimen: Specimen, context: SymbolContext): Promise<Coat[]> {
  const coats: Coat[] = [];
  for (const symbolizer of specimen.symbolizers) {
    if (symbolizer.kind === "text" || symbolizer.kind === "raster") continue;
    const renderer = await compileRenderer(symbolizer, context);
    await renderer.prepare?.([featureOf(specimen)]);
    coats.push({ kind: symbolizer.kind, renderer });
  }
  return coats;
}

function trace(path: Path, ...xy: number[]): void {
  for (let i = 0; i < xy.length; i += 2) path.add(xy[i], xy[i + 1]);
  path.endRun();
}

function paint(coats: readonly Coat[], feature: Feature, shapes: Shapes, width: number, height: number): Bitmap {
  const view = sheetView(width, height);
  const surface = new PixelSurface(view);
  const place = new Shapes();
  trace(place.points, shapes.points.xy[0], shapes.points.xy[1]);
  for (const { kind, renderer } of coats) {
    renderer.paint(feature, kind === "point" ? place : shapes, { view, surface, projector: UNMOVED });
  }
  const bitmap = surface.bitmap();
  surface.release();
  return bitmap;
}

function inkBox({ width, data }: Bitmap): Envelope {
  const box = emptyEnvelope();
  for (let pixel = 0; pixel < data.length / 4; pixel++) {
    if (data[pixel * 4 + 3] < 16) continue;
    const [x, y] = [pixel % width, Math.floor(pixel / width)];
    box[0] = Math.min(box[0], x);
    box[1] = Math.min(box[1], y);
    box[2] = Math.max(box[2], x + 1);
    box[3] = y + 1;
  }
  return box;
}
