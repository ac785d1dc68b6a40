import { inFile } from "../base/errors.ts";
import { TimeSlice } from "../base/time-slice.ts";
import type { Column, Value } from "../filter/expression.ts";
import { emptyEnvelope, envelopesMeet, growEnvelope, type Envelope } from "../geometry/envelope.ts";
import { Shapes } from "../geometry/path.ts";
import type { Feature } from "../sources/source.ts";
import { measurePaintBuffer } from "./compile/buffer.ts";
import { matchingRules } from "./compile/match-rules.ts";
import type { Pass } from "./compile/model.ts";
import { planLayer, type LayerPlan } from "./compile/plan.ts";
import { buildQuery } from "./query/build-query.ts";
import type { FeatureLayer, Layer, RasterLayer } from "./scene.ts";
import { encloses, touchesLine, type Cursor, type HitKind } from "./symbols/renderers/hit-test.ts";
import type { Projector } from "./transform/projection.ts";
import type { View } from "./view.ts";

export interface FeatureHit {
  readonly kind: "feature";
  readonly layer: FeatureLayer;
  readonly feature: Feature;
}

/** A raster's cell, as a point with a value for each band. */
export interface CellHit {
  readonly kind: "cell";
  readonly layer: RasterLayer;
  readonly feature: Feature;
  readonly columns: readonly Column[];
}

export type Hit = FeatureHit | CellHit;

export interface IdentifyOptions {
  /** The most hits to give. Absent: 10. */
  readonly limit?: number | undefined;
  /** How many pixels the cursor may miss by. Absent: 2. */
  readonly buffer?: number | undefined;
  readonly signal?: AbortSignal | undefined;
}

/** A feature under the cursor, and where it lies in its layer's drawing order. */
interface Found {
  readonly feature: Feature;
  readonly contact: HitKind;
  readonly pass: number;
  readonly keys: readonly Value[];
  readonly position: number;
  /** Set on a polygon that the cursor is in. */
  readonly around: Envelope | undefined;
}

/** Of a layer's hits, this many beyond the limit are kept, so that small polygons under large ones are among them. */
const SPARE_HITS = 256;
const shapes = new Shapes();

/**
 * What is drawn at a pixel, topmost first, but a polygon before those of its layer that it lies in.
 * Features that have no paint there (the inside of a bare outline, or one that is only labelled) come last.
 */
export async function identify(
  layers: readonly Layer[],
  view: View,
  x: number,
  y: number,
  { limit = 10, buffer = 2, signal }: IdentifyOptions = {},
): Promise<Hit[]> {
  const painted: Hit[] = [];
  const unpainted: Hit[] = [];
  for (const layer of layers.toReversed()) {
    if (painted.length >= limit) break;
    if (layer.kind === "raster") {
      painted.push(...(await (await import("./draw/raster/identify.ts")).readCellAt(layer, view, x, y, signal)));
      continue;
    }
    const plan = await planLayer(layer, view);
    const found = await search(plan, view, { x, y, radius: buffer }, limit + SPARE_HITS, signal);
    for (const { feature, contact } of innermostFirst(found)) {
      (contact === "unpainted" ? unpainted : painted).push({ kind: "feature", layer, feature });
    }
  }
  return [...painted, ...unpainted].slice(0, limit);
}

async function search(
  plan: LayerPlan,
  view: View,
  cursor: Cursor,
  most: number,
  signal?: AbortSignal,
): Promise<Found[]> {
  const { layer, allHints } = plan;
  if (!allHints) return [];
  const { pixels, sourceUnits: geometryBuffer } = await measurePaintBuffer(plan);
  const window = growEnvelope([cursor.x, cursor.y, cursor.x, cursor.y], pixels + cursor.radius);
  // The answer shows all columns and the geometry as they are stored.
  const hints = { filter: allHints.filter, exact: true };
  const query = await buildQuery(layer, view, { source: layer.source, window, geometryBuffer, hints, signal });
  const { projectors } = query.projection;

  let found: Found[] = [];
  let position = 0;
  const timeSlice = new TimeSlice(signal);
  try {
    for await (const batch of query.run()) {
      const features = plan.test ? batch.filter(plan.test) : batch;
      await Promise.all(plan.symbolizers.map(({ renderer }) => renderer?.prepare?.(features)));
      for (const feature of features) {
        const box = growEnvelope(feature.envelope(emptyEnvelope()), geometryBuffer);
        const near = projectors.filter((projector) =>
          envelopesMeet(projector.pixelBounds(box, emptyEnvelope()), window),
        );
        const places = plan.passes.flatMap((pass, index) => {
          const touch = touchOf(pass, feature, near, cursor, view);
          return touch ? [{ ...touch, feature, position, pass: index, keys: pass.order?.keysOf(feature) ?? [] }] : [];
        });
        found.push(...topmostFirst(places, plan).slice(0, 1));
        position++;
        if (timeSlice.isOver()) await timeSlice.pause();
      }
      found = topmostFirst(found, plan).slice(0, most);
    }
  } catch (error) {
    throw inFile(error, layer.style.file);
  }
  return found;
}

const RANKS: Readonly<Record<HitKind, number>> = { paint: 0, edge: 1, unpainted: 2 };

function touchOf(
  pass: Pass,
  feature: Feature,
  projectors: readonly Projector[],
  cursor: Cursor,
  view: View,
): Pick<Found, "contact" | "around"> | undefined {
  const steps = matchingRules(pass, feature).flatMap((rule) => rule.symbolizers);
  const renderers = steps.filter(({ renderer }) => renderer);
  const touches = projectors.flatMap((projector) =>
    (renderers.length > 0 ? renderers : steps).flatMap((step) => {
      const geometry = step.geometry ? step.geometry(feature) : feature.geometry();
      if (!geometry) return [];
      projector.project(geometry, shapes.clear());
      const contact = step.renderer ? step.renderer.hitTest(feature, shapes, cursor, view) : bareContact(cursor);
      const isArea = step.definition.kind !== "point" && contact && encloses(shapes.polygons, cursor);
      return contact ? [{ contact, around: isArea ? feature.envelope(emptyEnvelope()) : undefined }] : [];
    }),
  );
  return touches.sort((a, b) => RANKS[a.contact] - RANKS[b.contact]).at(0);
}

/** For a feature that is only labelled, the geometry itself stands in. */
function bareContact(cursor: Cursor): HitKind | undefined {
  const { points, lines, polygons } = shapes;
  let isNear = encloses(polygons, cursor) || touchesLine(lines, 1, cursor);
  for (let i = 0; i < points.length * 2; i += 2) {
    isNear ||= Math.hypot(points.xy[i] - cursor.x, points.xy[i + 1] - cursor.y) <= cursor.radius + 1;
  }
  return isNear ? "unpainted" : undefined;
}

function topmostFirst(found: readonly Found[], { passes }: LayerPlan): Found[] {
  return found.toSorted(
    (a, b) =>
      RANKS[a.contact] - RANKS[b.contact] ||
      b.pass - a.pass ||
      passes[a.pass].order?.compare(b.keys, a.keys) ||
      b.position - a.position,
  );
}

/** Moves each polygon ahead of the first that it lies in. Both hold the cursor, so their envelopes can tell. */
function innermostFirst(found: readonly Found[]): Found[] {
  const ordered: Found[] = [];
  for (const each of found) {
    const outer = ordered.findIndex(({ around }) => around && each.around && liesIn(each.around, around));
    ordered.splice(outer < 0 ? ordered.length : outer, 0, each);
  }
  return ordered;
}

function liesIn(inner: Envelope, outer: Envelope): boolean {
  const margins = [inner[0] - outer[0], inner[1] - outer[1], outer[2] - inner[2], outer[3] - inner[3]];
  return margins.every((margin) => margin >= 0) && margins.some((margin) => margin > 0);
}
