import type { Envelope } from "../geometry/envelope.ts";
import type { Datum } from "./datum.ts";

/** What it takes to compute with a CRS. */
export interface Definition {
  readonly datum: Datum;
  readonly projection: MapProjection;
  /** Where the authority means it to be used, in degrees. Across the dateline, east is past 180. */
  readonly area?: Envelope | undefined;
}

/** The part of the globe that a projection can show. Longitudes count from its central meridian, from -180 to 180. */
export interface Domain {
  /** Boxes that do not overlap, and on each of which the projection is continuous. */
  readonly lobes: readonly Readonly<Envelope>[];
  /** Only what is within `radius` degrees of this latitude on the central meridian shows. */
  readonly horizon?: { readonly latitude: number; readonly radius: number };
  /** Whether the meridian opposite the centre is the map's left and right edge, with nothing beyond it. */
  readonly hasEdges?: boolean;
}

/** How a CRS lays out its datum's longitudes and latitudes. Here, too, longitudes count from the central meridian. */
export interface MapProjection {
  /** The central meridian, in degrees east of Greenwich. */
  readonly centralMeridian: number;
  readonly domain: Domain;
  /** The width of the world, where it repeats from side to side. */
  readonly worldWidth?: number | undefined;
  /** For a place in the domain. */
  forward(longitude: number, latitude: number, out: Float64Array): boolean;
  /** Where the world repeats, longitudes run on past 180. A point off the map may well be given a place. */
  inverse(x: number, y: number, out: Float64Array): boolean;
}

/** PROJ's parameters by name, without the plus sign. A flag has an empty value. */
export type ProjParameters = ReadonlyMap<string, string>;

/** A CRS as it is read, whether from the table, from WKT or from a PROJ string. */
export interface CrsSpec {
  /** Those of the projection alone. `to_degree` is ours: the degrees in one unit of a geographic system. */
  readonly parameters: ProjParameters;
  readonly datum: Datum;
  readonly northFirst: boolean;
  readonly area?: Envelope | undefined;
}

/** Reads `+proj=utm +zone=32`, with or without the plus signs. As in PROJ, the first of two values counts. */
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
