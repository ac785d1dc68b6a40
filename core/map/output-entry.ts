// Validates the `outputs` of a map file beyond what the schema can express.
import { InputError } from "../base/errors.ts";
import { formatOfPath, isVectorFormat, listExtensions, OUTPUT_FORMATS } from "../render/encode/formats.ts";
import { resolveKey } from "../storage/keys.ts";
import type { OutputEntry } from "./map-file-schema.ts";

export const PLACEHOLDER: RegExp = /\{([^{}]*)\}/g;

/** Returns a message for the first fault in the outputs that can be found without reading the data. */
export function faultInOutputs(outputs: readonly OutputEntry[]): string | undefined {
  const paths = new Set<string>();
  for (const [index, output] of outputs.entries()) {
    const path = normalPath(output.path)?.toLowerCase();
    if (path === undefined) return `outputs[${index}].path must be a relative path that stays in the outputs' folder`;
    if (paths.has(path) && output.each === undefined) return `two outputs have the path "${output.path}"`;
    paths.add(path);
    const fault = faultInOutput(output);
    if (fault) return `outputs[${index}].${fault}`;
  }
  return undefined;
}

function faultInOutput({ path, each, bbox, margin, worldFile }: OutputEntry): string | undefined {
  const format = formatOfPath(path);
  const hasPlaceholder = path.search(PLACEHOLDER) >= 0;
  if (!format) return `path must end in ${listExtensions(OUTPUT_FORMATS)}`;
  if (worldFile && isVectorFormat(format)) return "worldFile is only for PNG, JPEG and WebP";
  if (each !== undefined && !hasPlaceholder) return "path needs a {column} or {id}, to give each feature its own";
  if (each !== undefined && bbox) return "bbox cannot go with each, which frames every feature";
  if (each === undefined && hasPlaceholder) return "each is missing: it names the layer whose values fill the path";
  if (each === undefined && margin !== undefined) return "margin is only for each";
  return undefined;
}

function normalPath(path: string): string | undefined {
  try {
    return resolveKey("", path);
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}
