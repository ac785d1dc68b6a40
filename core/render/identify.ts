// Finds what is drawn at a pixel, for WMS and WMTS feature info. It uses the plan and the query of a render, but asks
// each symbolizer's renderer for a hit test where a render would have it paint.
import { inFile } from "../base/errors.ts";
import { TimeSlice } from "../base/time-slice.ts";
import type { Column, Value } from "../filter/expression.ts";
import { emptyEnvelope, envelopesIntersect, growEnvelope, type Envelope } from "../geometry/envelope.ts";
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
  /** The greatest number of hits. Default: 10. */
  readonly limit?: number | undefined;
  /** How many pixels the cursor may miss by. Default: 2. */
  readonly buffer?: number | undefined;
  readonly signal?: AbortSignal | undefined;
}

/** A feature under the cursor, and where it lies in its layer's drawing order. */
interface Candidate {
  readonly feature: Feature;
  readonly hitKind: HitKind;
  readonly pass: number;
  readonly keys: readonly Value[];
  readonly position: number;
  /** Set if the feature is a polygon that contains the cursor. */
  readonly polygonEnvelope: Envelope | undefined;
}

/** This many hits beyond the limit are kept, so that a small polygon under large ones can still be moved ahead. */
const SPARE_HITS = 256;
const shapes = new Shapes();

/**
 * Returns what is drawn at a pixel, topmost first, except that a polygon precedes those of its layer that contain it.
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
    const candidates = await search(plan, view, { x, y, radius: buffer }, limit + SPARE_HITS, signal);
    for (const { feature, hitKind } of innermostFirst(candidates)) {
      (hitKind === "unpainted" ? unpainted : painted).push({ kind: "feature", layer, feature });
    }
  }
  return [...painted, ...unpainted].slice(0, limit);
}

async function search(
  plan: LayerPlan,
  view: View,
  cursor: Cursor,
  limit: number,
  signal?: AbortSignal,
): Promise<Candidate[]> {
  const { layer, allHints } = plan;
  if (!allHints) return [];
  const { pixels, sourceUnits: geometryBuffer } = await measurePaintBuffer(plan);
  const window = growEnvelope([cursor.x, cursor.y, cursor.x, cursor.y], pixels + cursor.radius);
  // The answer shows all columns and the geometry as they are stored.
  const hints = { filter: allHints.filter, exact: true };
  const query = await buildQuery(layer, view, { source: layer.source, window, geometryBuffer, hints, signal });
  const { projectors } = query.projection;

  let candidates: Candidate[] = [];
  let position = 0;
  const timeSlice = new TimeSlice(signal);
  try {
    for await (const batch of query.run()) {
      const features = plan.test ? batch.filter(plan.test) : batch;
      await Promise.all(plan.symbolizers.map(({ renderer }) => renderer?.prepare?.(features)));
      for (const feature of features) {
        const box = growEnvelope(feature.envelope(emptyEnvelope()), geometryBuffer);
        const near = projectors.filter((projector) =>
          envelopesIntersect(projector.pixelBounds(box, emptyEnvelope()), window),
        );
        const passHits = plan.passes.flatMap((pass, index) => {
          const hit = hitTestPass(pass, feature, near, cursor, view);
          return hit ? [{ ...hit, feature, position, pass: index, keys: pass.order?.keysOf(feature) ?? [] }] : [];
        });
        candidates.push(...topmostFirst(passHits, plan).slice(0, 1));
        position++;
        if (timeSlice.isOver()) await timeSlice.pause();
      }
      candidates = topmostFirst(candidates, plan).slice(0, limit);
    }
  } catch (error) {
    throw inFile(error, layer.style.file);
  }
  return candidates;
}

const RANKS: Readonly<Record<HitKind, number>> = { paint: 0, edge: 1, unpainted: 2 };

function hitTestPass(
  pass: Pass,
  feature: Feature,
  projectors: readonly Projector[],
  cursor: Cursor,
  view: View,
): Pick<Candidate, "hitKind" | "polygonEnvelope"> | undefined {
  const symbolizers = matchingRules(pass, feature).flatMap((rule) => rule.symbolizers);
  const painting = symbolizers.filter(({ renderer }) => renderer);
  const hits = projectors.flatMap((projector) =>
    (painting.length > 0 ? painting : symbolizers).flatMap((symbolizer) => {
      const geometry = symbolizer.geometry ? symbolizer.geometry(feature) : feature.geometry();
      if (!geometry) return [];
      projector.project(geometry, shapes.clear());
      const hitKind = symbolizer.renderer
        ? symbolizer.renderer.hitTest(feature, shapes, cursor, view)
        : hitTestGeometry(cursor);
      const isArea = symbolizer.definition.kind !== "point" && hitKind && encloses(shapes.polygons, cursor);
      return hitKind ? [{ hitKind, polygonEnvelope: isArea ? feature.envelope(emptyEnvelope()) : undefined }] : [];
    }),
  );
  return hits.sort((a, b) => RANKS[a.hitKind] - RANKS[b.hitKind]).at(0);
}

/** A feature that is only labelled has no paint to test, so its geometry is tested. */
function hitTestGeometry(cursor: Cursor): HitKind | undefined {
  const { points, lines, polygons } = shapes;
  let isNear = encloses(polygons, cursor) || touchesLine(lines, 1, cursor);
  for (let i = 0; i < points.length * 2; i += 2) {
    isNear ||= Math.hypot(points.xy[i] - cursor.x, points.xy[i + 1] - cursor.y) <= cursor.radius + 1;
  }
  return isNear ? "unpainted" : undefined;
}

function topmostFirst(candidates: readonly Candidate[], { passes }: LayerPlan): Candidate[] {
  return candidates.toSorted(
    (a, b) =>
      RANKS[a.hitKind] - RANKS[b.hitKind] ||
      b.pass - a.pass ||
      passes[a.pass].order?.compare(b.keys, a.keys) ||
      b.position - a.position,
  );
}

/** Moves each polygon ahead of the first that contains it. Both hold the cursor, so comparing envelopes is enough. */
function innermostFirst(candidates: readonly Candidate[]): Candidate[] {
  const ordered: Candidate[] = [];
  for (const each of candidates) {
    const outer = ordered.findIndex(
      ({ polygonEnvelope }) => polygonEnvelope && each.polygonEnvelope && liesIn(each.polygonEnvelope, polygonEnvelope),
    );
    ordered.splice(outer < 0 ? ordered.length : outer, 0, each);
  }
  return ordered;
}

function liesIn(inner: Envelope, outer: Envelope): boolean {
  const gaps = [inner[0] - outer[0], inner[1] - outer[1], outer[2] - inner[2], outer[3] - inner[3]];
  return gaps.every((gap) => gap >= 0) && gaps.some((gap) => gap > 0);
}
