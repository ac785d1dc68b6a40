// The public `clip`. Lines and rings are noded against the region, so that no vertex moves and polygons stay valid.
import { joinRuns, linesOf } from "../geometry/build.ts";
import { membersOf } from "../geometry/derive.ts";
import { envelopeOf, envelopesIntersect } from "../geometry/envelope.ts";
import { toGeoJson, type GeoJsonGeometry } from "../geometry/geojson.ts";
import { runsOf, simpleParts, type Geometry, type Lines, type Points } from "../geometry/geometry.ts";
import { EXTERIOR, PreparedGeometry } from "../geometry/relate/prepared.ts";
import { readGeometry, readRegion, type Region } from "./arguments.ts";
import { collectionOf, polygonsAs } from "./outlines.ts";
import { intersectRegions, orientedRings } from "./planar/intersection.ts";
import { nodeRuns } from "./planar/noding.ts";
import { concatenate, hasLength, reverseRun, type Run } from "./planar/runs.ts";

interface ClipRegion {
  readonly rings: Run[];
  readonly prepared: PreparedGeometry;
}

/** Returns the part of a geometry within a box or polygons, including their edge, or null. Heights are dropped. */
export function clip(geometry: GeoJsonGeometry, region: Region): GeoJsonGeometry | null {
  const [subject, area] = [readGeometry(geometry), readRegion(region, "the region")];
  const clipped = clipTo(subject, { rings: orientedRings(area), prepared: new PreparedGeometry(area) });
  return clipped && toGeoJson(clipped);
}

function clipTo(geometry: Geometry, region: ClipRegion): Geometry | null {
  const isNear = (part: Geometry): boolean => envelopesIntersect(envelopeOf(part), region.prepared.envelope);
  if (!isNear(geometry)) return null;
  switch (geometry.type) {
    case "Point":
    case "MultiPoint":
      return clipPoints(geometry, region);
    case "LineString":
    case "MultiLineString":
      return clipLines(geometry, region);
    case "Polygon":
    case "MultiPolygon": {
      const rings = orientedRings(geometry).filter((xy) => isNear({ type: "Polygon", xy }));
      return polygonsAs(geometry.type, intersectRegions(rings, region.rings));
    }
    case "GeometryCollection":
      return collectionOf(geometry.parts.map((part) => clipTo(part, region)));
  }
}

function clipPoints(points: Points, { prepared }: ClipRegion): Points | null {
  const all = membersOf(points).flatMap(simpleParts);
  const kept = all.map(({ xy }) => xy).filter(([x, y]) => prepared.locate(x, y) !== EXTERIOR);
  return kept.length > 0 ? { type: points.type, xy: joinRuns(kept).xy } : null;
}

function clipLines(lines: Lines, { rings, prepared }: ClipRegion): Lines | null {
  const runs = runsOf(lines)
    .map((run) => concatenate([run]))
    .filter(hasLength);
  const isLine = (source: number): boolean => source < runs.length;
  const { arcs, sources } = nodeRuns(runs.concat(rings), { cuts: (one, other) => isLine(one) !== isLine(other) });
  // The computed midpoint of a slanting edge rounds to one side of it. So an arc that runs along the region's edge is
  // recognised by its two ends.
  const edges = arcs.runs.filter((xy, arc) => xy.length === 4 && !isLine(sources[arc]));
  const onEdge = new Set(edges.flatMap((xy) => [xy.join(), reverseRun(xy).join()]));
  function isInside(xy: Run): boolean {
    if (xy.length > 4) return prepared.locate(xy[2], xy[3]) !== EXTERIOR;
    return onEdge.has(xy.join()) || prepared.locate((xy[0] + xy[2]) / 2, (xy[1] + xy[3]) / 2) !== EXTERIOR;
  }
  const parts: Run[][] = [];
  let wasInside = false;
  for (const [arc, xy] of arcs.runs.entries()) {
    const inside = isLine(sources[arc]) && isInside(xy);
    if (inside && !(wasInside && sources[arc - 1] === sources[arc])) parts.push([]);
    if (inside) parts[parts.length - 1].push(xy);
    wasInside = inside;
  }
  if (parts.length === 0) return null;
  return { ...linesOf(parts.map(concatenate)), type: parts.length > 1 ? "MultiLineString" : lines.type };
}
