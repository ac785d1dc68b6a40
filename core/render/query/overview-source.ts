// Reads an overview as a source. A large geometry is stored in pieces, so that a view reads only the part that it
// shows. The pieces in view are joined into one feature again here.
import type { Column, Value } from "../../filter/expression.ts";
import { emptyEnvelope, unionOfEnvelopes, type Envelope } from "../../geometry/envelope.ts";
import type { Geometry } from "../../geometry/geometry.ts";
import { openFlatGeobuf } from "../../sources/flatgeobuf/reader.ts";
import type { Feature, FeatureSource } from "../../sources/source.ts";
import type { Storage } from "../../storage/storage.ts";
import type { Recipe } from "./overview.ts";

/**
 * The columns that an overview has after the source's own. The first holds a number that the pieces of one geometry
 * share; they are neighbours in the file. The second holds a polygon's `cuts`, which mark the edges made by cutting.
 */
export const PIECE_COLUMNS: readonly Column[] = [
  { name: "tilepress:whole", type: "double" },
  { name: "tilepress:cuts", type: "binary" },
];

export async function openOverview(
  derived: Storage,
  { key, recipe, count }: { readonly key: string; readonly recipe: Recipe; readonly count: number },
  original: FeatureSource,
): Promise<FeatureSource> {
  const file = await openFlatGeobuf(derived, key, { count });
  if (!recipe.cut) return file;
  const numberColumn = original.schema.columns.length;
  return { ...file, scan: (scan) => joinPieces(file.scan(scan), numberColumn) };
}

/** The pieces are filled as one path, so that the edges between them cancel and leave no hairline. */
async function* joinPieces(
  batches: AsyncIterable<readonly Feature[]>,
  numberColumn: number,
): AsyncGenerator<Feature[]> {
  let current: JoinedPieces | undefined;
  for await (const batch of batches) {
    const features: Feature[] = [];
    for (const feature of batch) {
      const geometryNumber = feature.value(numberColumn);
      if (current && current.geometryNumber !== geometryNumber) {
        features.push(current);
        current = undefined;
      }
      if (geometryNumber === null) features.push(feature);
      else (current ??= new JoinedPieces(geometryNumber, numberColumn + 1)).pieces.push(feature);
    }
    yield features;
  }
  if (current) yield [current];
}

class JoinedPieces implements Feature {
  readonly geometryNumber: Value;
  readonly pieces: Feature[] = [];
  private readonly cutsColumn: number;

  constructor(geometryNumber: Value, cutsColumn: number) {
    this.geometryNumber = geometryNumber;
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
      // The cached geometry is changed in place, because a copy would lose the index of its outline.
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
