// Compares our GeoTIFF, Shapefile and FlatGeobuf code with the libraries that could replace it: what each costs in a fresh
// process (CPU time, bundled as the Lambda functions are), and which files each reads as GDAL does. Needs GDAL and Linux.
// Usage: node test/bench/reader-libraries.ts [more .shp files]
import { spawnSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, join, resolve } from "node:path";
import { isDeepStrictEqual } from "node:util";
import { buildSync } from "esbuild";
import { Builder, ByteBuffer } from "flatbuffers";
import { Feature } from "flatgeobuf/lib/mjs/flat-geobuf/feature.js";
import { Geometry } from "flatgeobuf/lib/mjs/flat-geobuf/geometry.js";
import { openSource } from "../../core/index.ts";
import { SKIA_DECODER } from "../../core/render/draw/raster/image-decoder.ts";
import { decodeGeometry, followOffset } from "../../core/sources/flatgeobuf/geometry.ts";
import { openFlatGeobuf } from "../../core/sources/flatgeobuf/reader.ts";
import { geometryTable, RecordEncoder } from "../../core/sources/flatgeobuf/write/record.ts";
import { openStorage } from "../../core/storage/open.ts";
import { listOf } from "../sources/places.ts";
import {
  creationOptions,
  ENCODINGS,
  greatestDifference,
  UNUSUAL_DIRECTORIES,
  writeOriginals,
} from "../sources/raster/samples.ts";
import { gdal, planesFrom } from "../support/rasters.ts";
import { rangeReader, SHAPEFILE_READERS, TIFF_READERS } from "./support/reader-contenders.ts";

const COPIES = 12;
const folder = mkdtempSync(join(tmpdir(), "tilepress-"));

/** Returns undefined if the reader throws, runs out of memory or hangs. */
function measure(task, reader, path, nodeFlags = []) {
  const args = [...nodeFlags, join(folder, "measure-reader.mjs"), task, reader, resolve(folder, path)];
  const { status, stdout } = spawnSync(process.execPath, args, { encoding: "utf8", timeout: 300_000 });
  return status === 0 ? JSON.parse(stdout) : undefined;
}

function printCosts(title, task, readers, path) {
  console.log(`\n${title}, ${(statSync(resolve(folder, path)).size / 1e6).toFixed(1)} MB`);
  console.table(Object.fromEntries(readers.map((reader) => [reader, measure(task, reader, path) ?? "failed"])));
}

async function printVerdicts(title, readers, cases, isRight) {
  console.log(`\n${title}`);
  for (const reader of readers) {
    const wrong = [];
    for (const each of cases) if (!(await isRight(reader, each).catch(() => false))) wrong.push(each.name);
    console.log(`  ${reader}: ${cases.length - wrong.length} of ${cases.length}`);
    for (const name of wrong) console.log(`    wrong or refused: ${name}`);
  }
}

async function compareTiffReaders() {
  const decoders = ["tilepress", "geotiff"];
  for (const compression of ["DEFLATE", "LZW"]) {
    const args = `-q -r cubic -outsize 2048 2048 -of COG -co COMPRESS=${compression} -co PREDICTOR=YES`;
    gdal(folder, "gdal_translate", args, [resolve("examples/atlantic/data/relief.tif"), "cog.tif"]);
    printCosts(`One tile's cells from a COG in ${compression}`, "window", decoders, "cog.tif");
  }

  writeOriginals(folder);
  const encodings = ENCODINGS.map(([original, args, tolerance], index) => {
    gdal(folder, "gdal_translate", "-q", creationOptions(args), `${original}.vrt ${index}.tif`);
    return { name: `${original} ${args}`, file: `${index}.tif`, tolerance };
  });
  await printVerdicts("Encodings read as GDAL reads them", decoders, encodings, async (reader, each) => {
    const planes = await (await TIFF_READERS[reader](SKIA_DECODER)).readWindow(rangeReader(join(folder, each.file)));
    each.expected ??= planesFrom(folder, planes.length, "gdal_translate", each.file);
    const cells = [...planes].map((plane) => Float64Array.from(plane, Number));
    return greatestDifference(cells, each.expected) <= each.tolerance;
  });

  const directories = UNUSUAL_DIRECTORIES.map(([name, write]) => ({ name, path: write(scratch()) }));
  await printVerdicts("Unusual directories read", Object.keys(TIFF_READERS), directories, async (reader, { path }) => {
    return measure("lastCell", reader, path, ["--max-old-space-size=128"])?.cell === 7;
  });
}

const scratch = () => mkdtempSync(join(folder, "case-"));

/** Has GDAL write a Shapefile from CSV, and then lets `alter` change the bytes of its .dbf. */
function shapefileCase(name, csv, isRight, { flags = "", alter = undefined } = {}) {
  const place = scratch();
  writeFileSync(join(place, "in.csv"), `${csv}\n`);
  gdal(place, "ogr2ogr", "a.shp in.csv -oo KEEP_GEOM_COLUMNS=NO -oo AUTODETECT_TYPE=YES", flags);
  if (alter) writeFileSync(join(place, "a.dbf"), alter(readFileSync(join(place, "a.dbf")), place));
  return { name, path: join(place, "a.shp"), isRight };
}

function shapefileCases() {
  const hasValues = (values) => (features) =>
    isDeepStrictEqual(
      features.map(({ properties }) => properties.v),
      values,
    );
  const hasCoordinates = (coordinates) => (features) =>
    JSON.stringify(features[0].geometry.coordinates.flat(9).sort()) === JSON.stringify(coordinates.sort());
  const points = (...values) => `v,WKT\n${values.map((value) => `${value},POINT (1 2)`).join("\n")}`;
  const shape = (wkt) => `v,WKT\n1,"${wkt}"`;
  const ring = (from, to) => `(${from} ${from},${from} ${to},${to} ${to},${to} ${from},${from} ${from})`;
  function nameCodePageInDbf(dbf, place) {
    rmSync(join(place, "a.cpg"));
    return dbf.with(29, 0xc9);
  }
  return [
    shapefileCase("UTF-8 text", points("Åre"), hasValues(["Åre"]), { flags: "-lco ENCODING=UTF-8" }),
    shapefileCase("a code page in the .cpg", points("Москва"), hasValues(["Москва"]), {
      flags: "-lco ENCODING=CP1251",
    }),
    shapefileCase("a code page in the .dbf", points("Москва"), hasValues(["Москва"]), {
      flags: "-lco ENCODING=CP1251",
      alter: nameCodePageInDbf,
    }),
    shapefileCase("a null number", points(1, ""), hasValues([1, null])),
    shapefileCase("a 64-bit integer", points("9007199254740993"), hasValues([9007199254740993n])),
    shapefileCase("a deleted record", points(1, 2), hasValues([2]), {
      alter: (dbf) => dbf.with(dbf.readUInt16LE(8), 0x2a),
    }),
    shapefileCase("a null shape", "v,WKT\n1,POINT (1 2)\n2,\n3,POINT (3 4)", hasValues([1, 2, 3])),
    shapefileCase("Z values", shape("LINESTRING Z (1 2 3,4 5 6)"), hasCoordinates([1, 2, 3, 4, 5, 6])),
    shapefileCase(
      "an island in a hole",
      shape(`MULTIPOLYGON ((${ring(0, 9)},${ring(1, 8)}),(${ring(2, 7)},${ring(3, 4)}))`),
      ([{ geometry }]) => geometry.coordinates.map((rings) => rings.length).join() === "2,2",
    ),
    shapefileCase(
      "a MultiPatch",
      shape("TIN Z (((0 0 0,0 1 0,1 1 1,0 0 0)))"),
      ([{ geometry }]) => geometry.type.endsWith("Polygon"),
      { flags: "-lco SHPT=MULTIPATCH" },
    ),
  ];
}

async function compareShapefileReaders() {
  const readers = Object.keys(SHAPEFILE_READERS);
  for (const layer of ["countries", "cities"]) {
    const source = `<SrcDataSource>${resolve(`examples/world/data/${layer}.fgb`)}</SrcDataSource>`;
    const copies = `<OGRVRTLayer name="${layer}">${source}</OGRVRTLayer>`.repeat(COPIES);
    const union = `<OGRVRTDataSource><OGRVRTUnionLayer name="all">${copies}</OGRVRTUnionLayer></OGRVRTDataSource>`;
    gdal(folder, "ogr2ogr", `-lco ENCODING=UTF-8 ${layer}.shp`, [union]);
    printCosts(`All features of ${COPIES} copies of the example's ${layer}`, "features", readers, `${layer}.shp`);
  }
  for (const path of process.argv.slice(2)) printCosts(basename(path), "features", readers, resolve(path));

  await printVerdicts("Shapefiles read rightly", readers, shapefileCases(), async (reader, { path, isRight }) => {
    if (reader === "tilepress") return isRight(await listOf((await openSource(path)).features()));
    return isRight((await listOf((await SHAPEFILE_READERS[reader]())(path))).flat());
  });
}

/** The least CPU time of several runs, in milliseconds. */
function leastMs(work) {
  const times = Array.from({ length: 9 }, () => {
    const start = process.cpuUsage();
    work();
    const { user, system } = process.cpuUsage(start);
    return (user + system) / 1000;
  });
  return Number(Math.min(...times).toFixed(1));
}

/** The two per-feature steps that we code by hand, against the flatgeobuf package's generated classes and builder. */
async function compareFlatGeobufCoding() {
  const rows = {};
  for (const layer of ["countries", "rivers", "cities"]) {
    const source = await openFlatGeobuf(openStorage("examples/world/data"), `${layer}.fgb`);
    const stored = (await listOf(source.scan({}))).flat();
    const features = Array.from({ length: COPIES }, () => stored).flat();
    const tables = features.map((feature) => geometryTable(feature.geometry(), {}));
    const encoder = new RecordEncoder([]);
    // The classes at their best: one buffer for each block, and coordinates as views.
    const buffers = new Map(stored.map(({ block }) => [block, new ByteBuffer(block.bytes)]));
    const readViews = (geometry) => ({
      xy: geometry.xyArray(),
      ends: geometry.endsArray(),
      parts:
        geometry.partsLength() > 0 &&
        [...Array(geometry.partsLength()).keys()].map((at) => readViews(geometry.parts(at))),
    });
    function decodeWithClasses({ block, start }) {
      buffers.get(block).setPosition(start);
      return readViews(Feature.getSizePrefixedRootAsFeature(buffers.get(block)).geometry());
    }
    function decodeByHand({ block, start, layout, size }) {
      const table = followOffset(block.view, start + 4 + block.view.getUint32(start + 4, true), 4);
      return decodeGeometry(block, table, layout.typeCode, size);
    }
    const builder = new Builder();
    function build({ type, xy, ends, parts }) {
      const list = parts ? Geometry.createPartsVector(builder, parts.map(build)) : 0;
      const vectors = [
        ends ? Geometry.createEndsVector(builder, ends) : 0,
        xy ? Geometry.createXyVector(builder, xy) : 0,
      ];
      return Geometry.createGeometry(builder, ...vectors, 0, 0, 0, 0, type, list);
    }
    function encodeWithBuilder(table) {
      builder.clear();
      builder.finishSizePrefixed(Feature.createFeature(builder, build(table), 0, 0));
    }
    rows[layer] = {
      "decode, ours": leastMs(() => features.map(decodeByHand)),
      "decode, flatgeobuf": leastMs(() => features.map(decodeWithClasses)),
      "encode, ours": leastMs(() => tables.forEach((table) => encoder.encode(table, []))),
      "encode, flatgeobuf": leastMs(() => tables.forEach(encodeWithBuilder)),
    };
  }
  console.log(`\nFlatGeobuf geometries of ${COPIES} copies of a layer, in ms`);
  console.table(rows);
}

try {
  buildSync({
    entryPoints: [join(import.meta.dirname, "support/measure-reader.ts")],
    bundle: true,
    splitting: true,
    minify: true,
    platform: "node",
    format: "esm",
    outdir: folder,
    outExtension: { ".js": ".mjs" },
    banner: { js: 'import { createRequire } from "node:module"; const require = createRequire(import.meta.url);' },
    logLevel: "error",
  });
  await compareTiffReaders();
  await compareShapefileReaders();
  await compareFlatGeobufCoding();
} finally {
  rmSync(folder, { recursive: true });
}
