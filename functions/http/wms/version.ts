import type { Parameters } from "../ogc/parameters.ts";

export type WmsVersion = "1.1.1" | "1.3.0";

/** Chooses the highest version not above the requested one, or else the lowest (WMS 1.3.0, 6.2.4). */
export function versionOf(parameters: Parameters): WmsVersion {
  const asked = /^(\d+)\.(\d+)/.exec(parameters.text("VERSION") ?? parameters.text("WMTVER") ?? "");
  // Without a version, SRS in place of CRS shows that the request is for 1.1.1.
  if (!asked) return parameters.text("SRS") && !parameters.text("CRS") ? "1.1.1" : "1.3.0";
  const [major, minor] = [Number(asked[1]), Number(asked[2])];
  return major > 1 || (major === 1 && minor >= 3) ? "1.3.0" : "1.1.1";
}
