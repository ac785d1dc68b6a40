// Paints one swatch of a legend with the same renderers as the map, on a made-up point, line or rectangle. The symbols
// are measured first, so that they can be centred and shrunk to fit.
import type { EvaluationFeature } from "../../filter/expression.ts";
import { emptyEnvelope, isEmptyEnvelope, type Envelope } from "../../geometry/envelope.ts";
import { Shapes, type Path } from "../../geometry/path.ts";
import type { Feature } from "../../sources/source.ts";
import type { Symbolizer } from "../../style/model.ts";
import { PixelSurface } from "../surface/pixel-surface.ts";
import type { Bitmap } from "../surface/surface.ts";
import { compileRenderer } from "../symbols/compile.ts";
import type { SymbolContext } from "../symbols/context.ts";
import { pixelView } from "../symbols/pixel-view.ts";
import type { SymbolizerRenderer } from "../symbols/renderer.ts";
import type { Projector } from "../transform/projection.ts";

/** What one swatch shows. */
export interface SwatchContent {
  readonly symbolizers: readonly Symbolizer[];
  readonly feature: EvaluationFeature;
  /** Whether the swatch shows a rectangle in place of a line. */
  readonly isArea: boolean;
}

/** The space that a swatch's content takes, in pixels. */
export interface SwatchExtent {
  /** The box of the point symbols, relative to their point. */
  readonly pointBox: Envelope;
  /** The width of the strokes, across their line. */
  readonly thickness: number;
}

interface SwatchRenderer {
  readonly kind: Symbolizer["kind"];
  readonly renderer: SymbolizerRenderer;
}

/** Symbols with a larger buffer are scaled down to be measured. */
const MAX_MEASURED_BUFFER = 64;
const MIN_SCALE = 1e-9;
const NO_PROJECTION: Projector = { project: () => undefined, pixelBounds: (_, out) => out };

function scaledContext(context: SymbolContext, factor: number): SymbolContext {
  return { ...context, ratio: context.ratio * factor, pixelsPerMetre: context.pixelsPerMetre * factor };
}

/** Measures by painting, because a renderer's buffer is only an upper bound, and is the same on all sides. */
export async function measureSwatch(content: SwatchContent, context: SymbolContext): Promise<SwatchExtent> {
  const feature = asFeature(content);
  const bufferOf = ({ renderer: { buffer } }: SwatchRenderer): number =>
    typeof buffer === "number" ? buffer : buffer(feature);
  const full = await compileRenderers(content, context);
  const factor = Math.max(MIN_SCALE, Math.min(1, MAX_MEASURED_BUFFER / Math.max(...full.map(bufferOf), 1)));
  const renderers = factor === 1 ? full : await compileRenderers(content, scaledContext(context, factor));
  const middle = MAX_MEASURED_BUFFER + 2;
  const shapes = new Shapes();
  addRun(shapes.points, middle, middle);
  addRun(shapes.lines, 0, middle, middle * 2, middle);
  const measure = (isPoint: boolean): Envelope => {
    const selected = renderers.filter(({ kind }) => (kind === "point") === isPoint);
    const box = paintedBox(paint(selected, feature, shapes, middle * 2, middle * 2));
    return isEmptyEnvelope(box) ? [0, 0, 0, 0] : (box.map((side) => (side - middle) / factor) as Envelope);
  };
  const [, above, , below] = measure(false);
  return { pointBox: measure(true), thickness: 2 * Math.max(-above, below) };
}

/** Returns the factor, at most 1, at which the content fits. An outline must leave half of the swatch to the fill. */
export function scaleToFit(
  { pointBox, thickness }: SwatchExtent,
  isArea: boolean,
  width: number,
  height: number,
): number {
  const available = isArea ? Math.min(width, height) / 4 : height;
  return Math.min(1, width / (pointBox[2] - pointBox[0]), height / (pointBox[3] - pointBox[1]), available / thickness);
}

export async function paintSwatch(
  content: SwatchContent,
  { pointBox, thickness }: SwatchExtent,
  context: SymbolContext,
  factor: number,
  [width, height]: readonly [number, number],
): Promise<Bitmap> {
  const shapes = new Shapes();
  addRun(
    shapes.points,
    (width - (pointBox[0] + pointBox[2]) * factor) / 2,
    (height - (pointBox[1] + pointBox[3]) * factor) / 2,
  );
  // A thin line is centred on a pixel and a thick line between two pixels, so that both look sharp.
  const crisp = thickness * factor <= 2 ? 0.5 : 0;
  if (content.isArea) {
    const inset = Math.max(1, Math.ceil((thickness * factor) / 2)) + crisp;
    const [right, bottom] = [width - inset, height - inset];
    addRun(shapes.polygons, inset, inset, right, inset, right, bottom, inset, bottom, inset, inset);
  } else {
    addRun(shapes.lines, 0, Math.floor(height / 2) + crisp, width, Math.floor(height / 2) + crisp);
  }
  return paint(
    await compileRenderers(content, scaledContext(context, factor)),
    asFeature(content),
    shapes,
    width,
    height,
  );
}

function asFeature({ feature }: SwatchContent): Feature {
  return {
    id: () => feature.id(),
    value: (column) => feature.value(column),
    geometry: () => feature.geometry(),
    envelope: (box) => box,
  };
}

async function compileRenderers(content: SwatchContent, context: SymbolContext): Promise<SwatchRenderer[]> {
  const renderers: SwatchRenderer[] = [];
  for (const symbolizer of content.symbolizers) {
    if (symbolizer.kind === "text" || symbolizer.kind === "raster") continue;
    const renderer = await compileRenderer(symbolizer, context);
    await renderer.prepare?.([asFeature(content)]);
    renderers.push({ kind: symbolizer.kind, renderer });
  }
  return renderers;
}

function addRun(path: Path, ...xy: number[]): void {
  for (let i = 0; i < xy.length; i += 2) path.add(xy[i], xy[i + 1]);
  path.endRun();
}

function paint(
  renderers: readonly SwatchRenderer[],
  feature: Feature,
  shapes: Shapes,
  width: number,
  height: number,
): Bitmap {
  const view = pixelView(width, height);
  const surface = new PixelSurface(view);
  const anchor = new Shapes();
  addRun(anchor.points, shapes.points.xy[0], shapes.points.xy[1]);
  for (const { kind, renderer } of renderers) {
    renderer.paint(feature, kind === "point" ? anchor : shapes, { view, surface, projector: NO_PROJECTION });
  }
  const bitmap = surface.bitmap();
  surface.release();
  return bitmap;
}

function paintedBox({ width, data }: Bitmap): Envelope {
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
