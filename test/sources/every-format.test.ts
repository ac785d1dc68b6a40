// Runs the shared query and edit suites on every file format, in a folder and in a bucket.
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { afterAll, beforeAll, describe } from "vitest";
import { openSource } from "../../core/index.ts";
import { startAws } from "../support/aws.ts";
import { flatGeobuf } from "../support/flatgeobuf.ts";
import { hasGdal, ogr2ogr } from "../support/gdal.ts";
import { scratchFolder } from "../support/scratch.ts";
import { testEdits } from "./edit-suite.ts";
import { COLLECTION, PLACES, placesAsCsv } from "./places.ts";
import { testQueries } from "./query-suite.ts";

const FILES = {
  "places.fgb": await flatGeobuf(PLACES),
  "unindexed.fgb": await flatGeobuf(PLACES, { index: false }),
  "places.geojson": JSON.stringify(COLLECTION, null, 2),
  "places.geojsons": PLACES.map((feature) => `\x1e${JSON.stringify(feature)}\n`).join(""),
  "places.csv": placesAsCsv(),
  "places.csv.gz": gzipSync(placesAsCsv()),
};
const folder = scratchFolder(FILES);

describe.each(Object.keys(FILES))("%s", (name) => testQueries(() => openSource(join(folder, name))));

describe.skipIf(!hasGdal).each(["places.shp", "places.shp.zip"])("%s", (name) =>
  testQueries(() => {
    ogr2ogr("-f", "ESRI Shapefile", "-lco", "ENCODING=UTF-8", join(folder, name), join(folder, "places.geojson"));
    return openSource(join(folder, name));
  }),
);

describe("features in memory", () => {
  describe("queries", () => testQueries(() => openSource(COLLECTION)));
  describe("edits", () => testEdits(() => openSource(COLLECTION)));
});

describe.each(["places.fgb", "unindexed.fgb"])("edits of %s", (name) =>
  testEdits(() => openSource(join(scratchFolder({ [name]: FILES[name] }), name))),
);

describe("in a bucket", () => {
  let aws;
  let buckets = 0;
  beforeAll(async () => {
    aws = await startAws();
  });
  afterAll(() => aws.stop());
  const upload = async (name) =>
    openSource(`${await aws.createBucket(`data-${buckets++}`, { [name]: FILES[name] })}/${name}`);

  describe.each(["places.fgb", "places.csv"])("%s", (name) => testQueries(() => upload(name)));
  describe("edits", () => testEdits(() => upload("places.fgb")));
});
