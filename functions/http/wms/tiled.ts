// GeoServer's TILED=true: a GetMap is drawn as a tile is, so that its labels continue into the neighbouring images.
import { BUILT_IN_GRIDS, sameCoordinates, tileEnvelope, tilesCovering, type TileGrid } from "../../../core/api/base.ts";
import { tileView, type View } from "../../../core/api/tiles.ts";

/** The tolerance in pixels. Clients compute their boxes in floating point, and round them for the URL. */
const TOLERANCE = 0.05;

/**
 * Makes a view seamless. If it matches a tile of a known grid it gets that tile's exact bounds, so that both have the
 * same pixels.
 */
export function asTile(view: View, grids: readonly TileGrid[]): View {
  const { ratio, antialias } = view;
  for (const grid of new Set([...grids, ...BUILT_IN_GRIDS])) {
    const address = sameCoordinates(grid.crs, view.crs) ? addressIn(grid, view) : undefined;
    if (address) return { ...tileView({ grids: [grid] }, address), ratio, antialias };
  }
  return { ...view, seamless: true };
}

function addressIn(grid: TileGrid, view: View): { z: number; x: number; y: number } | undefined {
  const { bbox, width, height, resolutionX, scaleDenominator } = view;
  const z = grid.matrices.findIndex(
    (matrix) =>
      matrix.tileWidth === width &&
      matrix.tileHeight === height &&
      Math.abs(matrix.scaleDenominator / scaleDenominator - 1) * width < TOLERANCE,
  );
  const [centreX, centreY] = [(bbox[0] + bbox[2]) / 2, (bbox[1] + bbox[3]) / 2];
  const range = z < 0 ? undefined : tilesCovering(grid, z, [centreX, centreY, centreX, centreY]);
  if (!range) return undefined;
  const edges = tileEnvelope(grid, z, range.minX, range.minY);
  const fits = edges.every((edge, side) => Math.abs(edge - bbox[side]) < TOLERANCE * resolutionX);
  return fits ? { z, x: range.minX, y: range.minY } : undefined;
}
