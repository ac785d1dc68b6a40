// Compiles the four Lambda functions with esbuild, as part of the package's build. The code is split into chunks, so
// that a cold start parses only what its first request needs.

import { copyFileSync, cpSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { fileURLToPath } from "node:url";
import { build, type BuildOptions, type Metafile } from "esbuild";
import {
  CANVAS,
  draws,
  FUNCTION_NAMES,
  LAMBDA_SKIA,
  LIBRARIES,
  LICENCES,
  SKIA_LOCK,
  type FunctionName,
} from "./layout.ts";
import { collectLicences } from "./licences.ts";
import { mergeChunks } from "./merge-chunks.ts";
import { LAZY_BUILTINS, leaveOutRequired, ONE_BINARY } from "./plugins.ts";

export const CHECKOUT: string = fileURLToPath(new URL("../..", import.meta.url));

const FOR_LAMBDA: BuildOptions = {
  absWorkingDir: CHECKOUT,
  bundle: true,
  platform: "node",
  target: "node24",
  // Names are kept, for the sake of stack traces.
  minifyWhitespace: true,
  minifySyntax: true,
  lineLimit: 200,
  logLevel: "warning",
};

/** An ES module has no `require` of its own. */
const REQUIRE = 'const require = process.getBuiltinModule("node:module").createRequire(import.meta.url);';

/** The entry points that are imported to draw a labelled tile from a bucket. Their chunks are merged into one file. */
export const FIRST_TILE: readonly string[] = [
  "functions/tile.ts",
  "core/storage/s3/bucket.ts",
  "core/render/labels/labeller.ts",
  "core/render/labels/collector.ts",
];

/** A function loads a database driver only when a layer needs it. */
const DRIVERS = ["pg", "mysql2"];
const HARFBUZZ = "harfbuzzjs/dist/harfbuzz.wasm";
/** SQLite looks for this file beside the chunk that holds its code. */
const SQLITE = "@sqlite.org/sqlite-wasm/sqlite-wasm/jswasm/sqlite3.wasm";

/** Writes the machine-independent part of the functions. Resolves to esbuild's metafile for each function. */
export async function compileFunctions(folder: string): Promise<Record<string, Metafile>> {
  rmSync(folder, { recursive: true, force: true });
  const libraries = new Set([CANVAS, ...DRIVERS]);
  const compiled = await Promise.all(
    FUNCTION_NAMES.map(async (name) => [name, await compileFunction(name, join(folder, name), libraries)] as const),
  );
  const { metafile } = await build({
    ...FOR_LAMBDA,
    entryPoints: [...libraries].map((library) => ({ in: library, out: `${library}/index` })),
    outdir: join(folder, LIBRARIES),
    plugins: [ONE_BINARY],
    metafile: true,
  });
  cpSync(join(CHECKOUT, "node_modules", HARFBUZZ), join(folder, LIBRARIES, HARFBUZZ));

  const { packages } = JSON.parse(readFileSync(join(CHECKOUT, "package-lock.json"), "utf8"));
  const { version, integrity } = packages[`node_modules/${LAMBDA_SKIA}`];
  writeFileSync(join(folder, SKIA_LOCK), JSON.stringify({ version, integrity }));
  const inputs = [metafile, ...compiled.map(([, each]) => each)].flatMap((each) => Object.keys(each.inputs));
  writeFileSync(join(folder, LICENCES), collectLicences(CHECKOUT, [...inputs, `node_modules/${HARFBUZZ}`]));
  return Object.fromEntries(compiled);
}

/** Adds the libraries that the function loads on demand to `libraries`. */
async function compileFunction(name: FunctionName, folder: string, libraries: Set<string>): Promise<Metafile> {
  const { metafile } = await build({
    ...FOR_LAMBDA,
    entryPoints: { index: `functions/${name}.ts` },
    outdir: folder,
    outExtension: { ".js": ".mjs" },
    format: "esm",
    splitting: true,
    mainFields: ["module", "main"],
    banner: { js: REQUIRE },
    plugins: [LAZY_BUILTINS, leaveOutRequired(libraries)],
    metafile: true,
  });
  if (name === "tile") await mergeChunks(folder, metafile, FIRST_TILE, FOR_LAMBDA);
  if (draws(name)) copyFileSync(join(CHECKOUT, "node_modules", SQLITE), join(folder, basename(SQLITE)));
  return metafile;
}
