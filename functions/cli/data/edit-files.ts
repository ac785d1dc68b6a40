// Reads the files that `tilepress edit` is given: GeoJSON features, and scripts, which are JSON lists of edits.

import { statSync } from "node:fs";
import { readFile } from "node:fs/promises";
import { buffer } from "node:stream/consumers";
import { stripComments } from "jsonc-parser";
import { decodeText, inFile, InputError, locateFile, sameCoordinates } from "../../../core/api/base.ts";
import {
  crsOfGeoJson,
  isObject,
  parseObjectText,
  splitFeatures,
  type FeatureInput,
  type JsonObjectText,
  type Schema,
  type Where,
} from "../../../core/api/data.ts";
import {
  couldBeDegrees,
  emptyEnvelope,
  envelopeOf,
  envelopesIntersect,
  fromGeoJson,
  isEmptyEnvelope,
  resolveCrs,
} from "../../../core/api/spatial.ts";

/** One edit, in the form that a script uses. */
export type Edit =
  | { add: FeatureInput | FeatureInput[] }
  | { modify: Where; with: FeatureInput }
  | { replace: Where; with: FeatureInput }
  | { remove: Where };

export function readScript(location: string): Promise<Edit[]> {
  return withPieces(location, async (pieces) => pieces.map((piece) => parseObjectText(piece, editOf)));
}

/** Reads a FeatureCollection, a list or a sequence of features. Throws if they are not in the CRS of `schema`. */
export function readFeatures(location: string, schema: Schema): Promise<FeatureInput[]> {
  return withPieces(location, async (pieces) => {
    const features = pieces.filter(({ kind }) => kind === "feature");
    await checkCrs(
      pieces.flatMap((piece) => parseObjectText(piece, crsOfGeoJson)),
      features,
      schema,
    );
    return features.map((piece) => parseObjectText(piece, (json) => json as FeatureInput));
  });
}

function editOf(json: unknown): Edit {
  const keys = isObject(json) ? Object.keys(json).sort().join() : "";
  if (["add", "modify,with", "replace,with", "remove"].includes(keys)) return json as Edit;
  throw new InputError('an edit has "add" or "remove", or else "modify" or "replace" and "with"');
}

/** These files are often written by hand, so they may have comments. */
async function withPieces<Result>(
  location: string,
  read: (pieces: JsonObjectText[]) => Promise<Result>,
): Promise<Result> {
  const file = location === "-" ? "standard input" : location;
  try {
    const text = decodeText(await bytesOf(location), file);
    if (text.trim() === "") throw new InputError("is empty");
    const batches: JsonObjectText[][] = [];
    for await (const pieces of splitFeatures([stripComments(text, " ")])) batches.push(pieces);
    return await read(batches.flat());
  } catch (error) {
    throw inFile(error, file);
  }
}

async function bytesOf(location: string): Promise<Uint8Array> {
  if (location === "-") return buffer(process.stdin);
  // A shell passes `<(command)` as the path of a pipe, which a storage cannot read.
  if (statSync(location, { throwIfNoEntry: false })?.isDirectory() === false) return readFile(location);
  const { storage, key } = locateFile(location);
  const stored = await storage.read(key);
  if (!stored) throw new InputError("the file was not found", { fault: "missing" });
  return stored.bytes;
}

/**
 * By RFC 7946, GeoJSON that names no CRS is in degrees. In practice it is often in the source's CRS, so it is refused
 * only if the source is projected and the coordinates look like degrees.
 */
async function checkCrs(names: readonly string[], features: readonly JsonObjectText[], schema: Schema): Promise<void> {
  if (schema.crs.length === 0) return;
  const wanted = await resolveCrs(schema.crs).catch(() => undefined);
  if (!wanted) return;
  const isOther =
    names.length > 0
      ? !sameCoordinates(await resolveCrs(names), wanted)
      : !wanted.geographic && lookLikeDegrees(features, schema);
  if (!isOther) return;
  const found = names.length > 0 ? `is in ${names[0]}` : 'names no "crs" and looks like degrees';
  throw new InputError(`${found}, but the source is in ${wanted.id}: "tilepress query --crs" reprojects it`);
}

function lookLikeDegrees(features: readonly JsonObjectText[], { envelope }: Schema): boolean {
  const extent = emptyEnvelope();
  for (const piece of features) {
    parseObjectText(
      piece,
      (json) => isObject(json) && isObject(json.geometry) && envelopeOf(fromGeoJson(json.geometry), extent),
    );
  }
  const isNearOrigin = envelope !== undefined && envelopesIntersect(envelope, [-180, -90, 180, 90]);
  return !isEmptyEnvelope(extent) && couldBeDegrees(extent) && !isNearOrigin;
}
