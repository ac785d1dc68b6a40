// What the fuzzers of the data file readers share.
import { expect } from "vitest";
import { InputError } from "../../core/base/errors.ts";
import { openFlatGeobuf } from "../../core/sources/flatgeobuf/reader.ts";
import { copySource } from "../../core/sources/flatgeobuf/write/copy.ts";
import { openOriginal } from "../../core/sources/open.ts";
import { geoJsonFeature } from "../../core/sources/query/geojson.ts";
import { scratchStorage } from "../../core/sources/scratch.ts";
import { listOf } from "../sources/places.ts";
import { seeded } from "../support/random.ts";

const EXTREMES = [0, 1, 0x7f, 0x80, 0xff];

/** Returns a copy with a few bytes changed, dropped or repeated. */
export function damaged(sample, random) {
  const bytes = [...sample];
  for (let edits = random.integer(1, 3); edits > 0; edits--) {
    const [at, kind] = [random.integer(0, bytes.length), random()];
    if (kind < 0.05) bytes.length = at;
    else if (kind < 0.12) bytes.splice(at, random.integer(1, 8));
    else if (kind < 0.2) bytes.splice(at, 0, ...bytes.slice(at, at + random.integer(1, 16)));
    else if (kind < 0.3) bytes.fill(random.pick(EXTREMES), at, at + 4);
    else bytes[at] = kind < 0.6 ? random.integer(0, 32) : random.integer(0, 255);
  }
  return Uint8Array.from(bytes);
}

/**
 * Reads each set of files that `make` returns, of which the first is the source. The source must be refused with an
 * InputError, or else its properties must survive a round trip through FlatGeobuf. Returns the fraction accepted.
 */
export async function fuzzFiles(rounds, make) {
  const random = seeded(5);
  const total = rounds * Number(process.env.FUZZ ?? 1);
  let accepted = 0;
  for (let round = 0; round < total; round++) {
    const files = make(random, round);
    try {
      const source = await openOriginal(storageOf(files), Object.keys(files)[0]);
      const scratch = scratchStorage();
      await scratch.write(
        "copy",
        copySource(source, () => ({}), { keepOrder: true }),
      );
      expect(await propertiesOf(await openFlatGeobuf(scratch, "copy"))).toEqual(await propertiesOf(source));
      accepted++;
    } catch (error) {
      if (error instanceof InputError && error.file !== "copy" && error.file !== undefined) continue;
      const shown = Object.values(files).map((bytes) => JSON.stringify(Buffer.from(bytes ?? "").toString("latin1")));
      throw new Error(`round ${round} crashed on ${shown.join().slice(0, 2000)}`, { cause: error });
    }
  }
  return accepted / total;
}

async function propertiesOf(source) {
  const features = (await listOf(source.scan({}))).flat();
  // Zero has no sign in an integer column.
  const plain = (value) => (value === 0 ? 0 : value);
  return features.map((feature) => Object.values(geoJsonFeature(feature, source.schema.columns).properties).map(plain));
}

function storageOf(files) {
  const stat = async (key) => files[key] && { key, version: "1", size: files[key].length };
  return { stat, read: async (key, { range }) => ({ bytes: files[key].slice(range.start, range.end) }) };
}
