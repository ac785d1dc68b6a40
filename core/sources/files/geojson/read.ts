// Reads a GeoJSON file in two streaming passes: the first infers the schema, and the second returns the features.
import * as v from "valibot";
import { InputError, messageOf } from "../../../base/errors.ts";
import { parseExactJson } from "../../../base/exact-json.ts";
import { crsOfGeoJson, readGeoJsonFeature } from "../../geojson-feature.ts";
import { SchemaInferrer } from "../../infer-schema.ts";
import { checkOptions } from "../../options.ts";
import { withLineNumber, type Dataset, type InputFile } from "../input.ts";
import { readText } from "../text.ts";
import { FeatureSplitter, type JsonObjectText } from "./splitter.ts";

/** Reads a collection, a list or a sequence of features, or a single feature or geometry. */
export async function readGeoJson(file: InputFile, options: unknown): Promise<Dataset> {
  const { encoding } = checkOptions({ encoding: v.optional(v.string()) }, options);
  const inferrer = new SchemaInferrer();
  let crs: string[] = [];
  let isEmpty = true;
  for await (const objectTexts of splitFeatures(readText(file, encoding))) {
    for (const objectText of objectTexts) {
      isEmpty = false;
      parseObjectText(objectText, (json) => {
        if (objectText.kind === "feature") inferrer.add(readGeoJsonFeature(json));
        crs = oneCrs(crs, crsOfGeoJson(json));
      });
    }
  }
  // An empty file is a valid GeoJSON sequence. An empty .geojson or .json file is more likely a failed upload.
  if (isEmpty && /\.(geo)?json(\.gz)?$/i.test(file.name)) throw new InputError("is empty, and not GeoJSON");
  const { schema, rowOf } = inferrer.finish(crs);
  return {
    schema,
    warnings: isEmpty ? [{ file: file.name, message: "the file is empty" }] : [],
    async *rows() {
      for await (const objectTexts of splitFeatures(readText(file, encoding))) {
        const features = objectTexts.filter(({ kind }) => kind === "feature");
        yield features.map((objectText) => rowOf(parseObjectText(objectText, readGeoJsonFeature)));
      }
    },
  };
}

export async function* splitFeatures(
  texts: AsyncIterable<string> | Iterable<string>,
): AsyncGenerator<JsonObjectText[]> {
  const splitter = new FeatureSplitter();
  for await (const text of texts) yield splitter.write(text);
  splitter.end();
}

/** Parses one object and passes it to `read`. An `InputError` from either step gets the line number. */
export function parseObjectText<Result>({ text, line }: JsonObjectText, read: (json: unknown) => Result): Result {
  try {
    return read(parseExactJson(text));
  } catch (error) {
    if (!(error instanceof SyntaxError)) throw withLineNumber(error, line);
    const [, cause = messageOf(error), position = 0] = /^(.*) in JSON at position (\d+)/s.exec(error.message) ?? [];
    const linesBefore = text.slice(0, Number(position)).split("\n").length - 1;
    throw new InputError(`is not valid JSON: ${cause}`, { line: line + linesBefore });
  }
}

function oneCrs(known: string[], named: string[]): string[] {
  if (known.length === 0) return named;
  if (named.length > 0 && named[0] !== known[0]) throw new InputError(`it mixes the CRSs ${known[0]} and ${named[0]}`);
  return known;
}
