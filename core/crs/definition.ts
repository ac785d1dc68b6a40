// The two forms of a CRS: `CrsSpec` is what the readers of codes, WKT and PROJ strings produce, and `Definition` is
// what coordinates are computed with.
import type { Envelope } from "../geometry/envelope.ts";
import type { Datum } from "./datum.ts";

export interface Definition {
  readonly datum: Datum;
  readonly projection: MapProjection;
  /** The authority's area of use, in degrees. If it crosses the dateline, its east side is greater than 180. */
  readonly area?: Envelope | undefined;
}

/** The part of the globe that a projection can show. Longitudes run from -180 to 180 about the central meridian. */
export interface Domain {
  /** Boxes that do not overlap. The projection is continuous on each of them. */
  readonly lobes: readonly Readonly<Envelope>[];
  /** If set, only points within `radius` degrees of the point at this latitude on the central meridian are visible. */
  readonly horizon?: { readonly latitude: number; readonly radius: number };
  /** Whether the meridian opposite the centre is the map's left and right edge, with nothing beyond it. */
  readonly hasEdges?: boolean;
}

/**
 * Converts between degrees on a CRS's datum and its x and y. Longitudes are relative to the central meridian. Both
 * methods write their result into `out`, and return false if there is none.
 */
export interface MapProjection {
  /** The central meridian, in degrees east of Greenwich. */
  readonly centralMeridian: number;
  readonly domain: Domain;
  /** The width of the world in CRS units. It is set only if the world repeats east and west. */
  readonly worldWidth?: number | undefined;
  /** The point must be in the domain. `projectIfVisible` checks that first. */
  forward(longitude: number, latitude: number, out: Float64Array): boolean;
  /**
   * Where the world repeats, longitudes continue past ±180. A point off the map may still get a result, which
   * `unprojectIfOnMap` rules out.
   */
  inverse(x: number, y: number, out: Float64Array): boolean;
}

/** PROJ's parameters by name, without the plus sign. A flag has an empty value. */
export type ProjParameters = ReadonlyMap<string, string>;

/** A CRS as read from the table of codes, from WKT or from a PROJ string. */
export interface CrsSpec {
  /** The projection's parameters. `to_degree` is our own addition: the degrees in one unit of a geographic CRS. */
  readonly parameters: ProjParameters;
  readonly datum: Datum;
  readonly northFirst: boolean;
  readonly area?: Envelope | undefined;
}

/** Parses `+proj=utm +zone=32`, with or without the plus signs. As in PROJ, a repeated key keeps its first value. */
export function parseParameters(text: string): Map<string, string> {
  const parameters = new Map<string, string>();
  for (const word of text
    .split("=")
    .map((part) => part.trim())
    .join("=")
    .split(/\s+|\+(?=[a-z])/i)) {
    const [key, value = ""] = word.split("=");
    if (key !== "" && !parameters.has(key)) parameters.set(key, value);
  }
  return parameters;
}
