import type { Column, Value } from "../../filter/expression.ts";
import { emptyEnvelope, unionOfEnvelopes, type Envelope } from "../../geometry/envelope.ts";
import type { Geometry } from "../../geometry/geometry.ts";
import { openFlatGeobuf } from "../../sources/flatgeobuf/reader.ts";
import type { Feature, FeatureSource } from "../../sources/source.ts";
import type { Storage } from "../../storage/storage.ts";
import type { Recipe } from "./overview.ts";

/**
 * These follow the source's own columns. The pieces of a cut geometry are neighbours in the file and share a number,
 * and a polygon's `cuts` are its bytes.
 */
export const PIECE_COLUMNS: readonly Column[] = [
  { name: "tilepress:whole", type: "double" },
  { name: "tilepress:cuts", type: "binary" },
];

/** An overview as a source, in which the pieces of a geometry that are in view are one feature again. */
export async function openOverview(
  derived: Storage,
  { key, recipe, count }: { readonly key: string; readonly recipe: Recipe; readonly count: number },
  original: FeatureSource,
): Promise<FeatureSource> {
  const file = await openFlatGeobuf(derived, key, { count });
  if (!recipe.cut) return file;
  const wholeColumn = original.schema.columns.length;
  return { ...file, scan: (scan) => rejoin(file.scan(scan), wholeColumn) };
}

/** Pieces are filled in one go, so that the edges between them cancel and leave no hairline. */
async function* rejoin(batches: AsyncIterable<readonly Feature[]>, wholeColumn: number): AsyncGenerator<Feature[]> {
  let open: Rejoined | undefined;
  for await (const batch of batches) {
    const features: Feature[] = [];
    for (const feature of batch) {
      const whole = feature.value(wholeColumn);
      if (open && open.whole !== whole) {
        features.push(open);
        open = undefined;
      }
      if (whole === null) features.push(feature);
      else (open ??= new Rejoined(whole, wholeColumn + 1)).pieces.push(feature);
    }
    yield features;
  }
  if (open) yield [open];
}

class Rejoined implements Feature {
  readonly whole: Value;
  readonly pieces: Feature[] = [];
  private readonly cutsColumn: number;

  constructor(whole: Value, cutsColumn: number) {
    this.whole = whole;
    this.cutsColumn = cutsColumn;
  }

  id(): number | bigint | string {
    return this.pieces[0].id();
  }

  value(column: number): Value {
    return this.pieces[0].value(column);
  }

  geometry(): Geometry {
    const parts = this.pieces.flatMap((piece) => {
      const part = piece.geometry();
      const cuts = piece.value(this.cutsColumn);
      if (part?.type !== "Polygon" || !(cuts instanceof Uint8Array)) return part ?? [];
      // Set on the cached object, which keeps the index of its outline.
      return Object.assign(part, { cuts });
    });
    return { type: "GeometryCollection", parts };
  }

  envelope(box: Envelope): Envelope {
    const own = emptyEnvelope();
    return Object.assign(
      box,
      this.pieces.reduce((all, piece) => unionOfEnvelopes(all, piece.envelope(own)), emptyEnvelope()),
    );
  }
}
