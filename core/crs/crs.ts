// The `Crs` type, and the built-in systems that need neither the table of codes nor proj4.
import type { Definition } from "./definition.ts";

/** A coordinate reference system. Everywhere in tilepress x (longitude) comes before y, in every CRS. */
export interface Crs {
  /** The code, such as `EPSG:2056`, or else the text of the definition. Equal ids mean equal systems. */
  readonly id: string;
  /** Whether coordinates are longitude and latitude in degrees. */
  readonly geographic: boolean;
  /** A degree counts as its length on the equator, as in the OGC scale formula. */
  readonly metresPerUnit: number;
  /** Whether the authority's axis order is y before x. It matters only where an OGC standard follows that order. */
  readonly northFirst: boolean;
  /** Set if the CRS is equivalent to WGS 84 degrees or to Web Mercator, which a short formula converts between. */
  readonly wellKnown?: "wgs84" | "web-mercator" | undefined;
  /** The datum and projection. The built-in systems have none here, so read it with `definitionOf`. */
  readonly definition?: Definition;
}

export const EARTH_RADIUS: number = 6378137;
export const HALF_WORLD: number = Math.PI * EARTH_RADIUS;

export const WGS84: Crs = {
  id: "EPSG:4326",
  geographic: true,
  metresPerUnit: HALF_WORLD / 180,
  northFirst: true,
  wellKnown: "wgs84",
};

export const WEB_MERCATOR: Crs = {
  id: "EPSG:3857",
  geographic: false,
  metresPerUnit: 1,
  northFirst: false,
  wellKnown: "web-mercator",
};

/** WGS 84 under the name whose official axis order is longitude before latitude. */
export const CRS84: Crs = { ...WGS84, id: "CRS:84", northFirst: false };

/** Whether coordinates mean the same in both systems, whatever their names and official axis orders. */
export function sameCoordinates(a: Crs, b: Crs): boolean {
  return a.id === b.id || (a.wellKnown !== undefined && a.wellKnown === b.wellKnown);
}
