import type { Envelope } from "../geometry/envelope.ts";
import type { Datum } from "./datum.ts";
import type { MapProjection } from "./projection.ts";

/** What it takes to compute with a CRS. */
export interface Definition {
  readonly datum: Datum;
  readonly projection: MapProjection;
  /** Where the authority means it to be used, in degrees. Across the dateline, east is past 180. */
  readonly area?: Envelope | undefined;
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
