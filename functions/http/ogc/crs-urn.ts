import { CRS84, type Crs } from "../../../core/api/base.ts";

/** Returns undefined for a CRS that has no code, and so cannot be named to a client. */
export function urnOf({ id }: Crs): string | undefined {
  if (id === CRS84.id) return "urn:ogc:def:crs:OGC:1.3:CRS84";
  return /^[A-Z]+:\w+$/.test(id) ? `urn:ogc:def:crs:${id.replace(":", "::")}` : undefined;
}
