import { WGS84 } from "../../../core/crs/crs.ts";
import { resolveCrs } from "../../../core/crs/lookup.ts";
import { createTransform } from "../../../core/crs/transform.ts";

/** Each CRS comes with a longitude and latitude near which it is used. */
const SYSTEMS = [
  ["EPSG:4326", 180, 0],
  ["EPSG:3857", -180, 60],
  ["EPSG:3832", -30, 0],
  ["EPSG:3031", 0, -90],
  ["EPSG:3413", 0, 90],
  ["EPSG:3035", 10, 52],
  ["EPSG:32660", 180, 65],
  ["EPSG:27700", -2, 54],
  ["EPSG:2154", 3, 46],
  ["EPSG:2056", 8, 47],
  ["EPSG:5070", -96, 40],
  ["EPSG:8857", 180, 40],
  ["ESRI:54030", 180, -70],
  ["ESRI:54009", 0, 85],
  ["+proj=ortho +lat_0=35 +lon_0=100", 100, -50],
];

/** Returns a square view of `size` pixels around a place, or undefined if the CRS does not show it. */
export async function viewAt(name, place, metresPerPixel, size = 256) {
  const crs = await resolveCrs(name);
  const centre = new Float64Array(2);
  if (!(await createTransform(WGS84, crs))(...place, centre)) return undefined;
  const resolution = metresPerPixel / crs.metresPerUnit;
  const [worldX, worldY] = [centre[0], -centre[1]].map((value) => Math.round(value / resolution - size / 2));
  return { crs, width: size, height: size, resolutionX: resolution, resolutionY: resolution, worldX, worldY };
}

/** Yields views at every scale, many on the dateline, a pole or the map's edge, each with a source CRS that is valid there. */
export async function* randomViews(random, count, size) {
  for (let made = 0; made < count;) {
    const [[target, ...here], [name, ...there]] = [random.pick(SYSTEMS), random.pick(SYSTEMS)];
    const metresPerPixel = 10 ** random.between(-1, 5);
    const spread = random.pick([metresPerPixel / 1000, 10]);
    const [longitude, latitude] = random.pick([here, there]).map((value) => value + random.between(-spread, spread));
    const place = [longitude, Math.max(-90, Math.min(90, latitude))];
    const view =
      name !== target && (await viewAt(name, place, 1)) && (await viewAt(target, place, metresPerPixel, size));
    if (!view) continue;
    made++;
    yield { view, source: await resolveCrs(name), about: `${name} in ${target} at ${place}, ${metresPerPixel} m` };
  }
}
