import { readFileSync } from "node:fs";
import { join } from "node:path";

const CODES = [2056, 2263, 3031, 3375, 4807, 5514, 7415, 8857, 27200, 28992];
const lines = readFileSync(join(import.meta.dirname, "epsg-samples.wkt"), "utf8").split("\n");

/** Ten systems of different kinds, in WKT as PROJ 9.1.1 writes it. assets/crs-notice.txt has the terms of use. */
export const EPSG_SAMPLES = CODES.map((code, line) => ({ code: `EPSG:${code}`, wkt: lines[line] }));
