import { inFile } from "../../base/errors.ts";
import { parseXml } from "../../base/xml.ts";
import type { Expression } from "../expression.ts";
import { readOgc } from "./filter.ts";

/** Parses a `Filter` document of version 1.0, 1.1 or 2.0. `name` stands for the file in error messages. */
export function parseOgcFilter(source: Uint8Array | string, name: string = "FILTER"): Expression {
  try {
    return readOgc(parseXml(source, name));
  } catch (error) {
    throw inFile(error, name);
  }
}
