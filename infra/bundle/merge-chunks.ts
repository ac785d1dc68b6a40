// Merges the chunks that a cold start needs into one file. Code splitting cuts the code for a first tile into dozens of
// files, and Node takes as long to find them as to compile them.

import { writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { build, type BuildOptions, type Metafile, type Plugin } from "esbuild";

const MERGED = "start.mjs";

/** Returns the chunks that load when these source files are imported. */
export function chunksFor({ outputs }: Metafile, sources: readonly string[]): Set<string> {
  const chunks = new Set<string>();
  for (const source of sources) {
    // A source that is imported statically has no chunk of its own.
    for (const [path, { entryPoint }] of Object.entries(outputs)) if (entryPoint === source) chunks.add(path);
  }
  for (const chunk of chunks) {
    for (const { kind, path, external } of outputs[chunk].imports) {
      if (kind === "import-statement" && !external) chunks.add(path);
    }
  }
  return chunks;
}

/** Merges the chunks that these sources need, and replaces each with a file that re-exports from the merged file. */
export async function mergeChunks(
  folder: string,
  metafile: Metafile,
  sources: readonly string[],
  options: BuildOptions,
): Promise<void> {
  const chunks = [...chunksFor(metafile, sources)].map((path, index) => ({
    file: basename(path),
    names: metafile.outputs[path].exports.map((name) => ({ name, alias: `${name}$${index}` })),
  }));
  const inside = new Set(chunks.map(({ file }) => `./${file}`));
  const leaveOutOthers: Plugin = {
    name: "leave-out-others",
    setup(bundler) {
      // Dynamic imports stay external, because esbuild would wrap their code in a function, which is parsed twice.
      bundler.onResolve({ filter: /./ }, ({ path, kind }) =>
        inside.has(path) && kind === "import-statement" ? undefined : { path, external: true },
      );
    },
  };
  const reexports = chunks.map(({ file, names }) =>
    exportOf(
      names.map(({ name, alias }) => `${name} as ${alias}`),
      file,
    ),
  );
  const stdin = { contents: reexports.join(""), resolveDir: folder };
  await build({ ...options, stdin, outfile: join(folder, MERGED), format: "esm", plugins: [leaveOutOthers] });
  for (const { file, names } of chunks) {
    writeFileSync(
      join(folder, file),
      exportOf(
        names.map(({ name, alias }) => `${alias} as ${name}`),
        MERGED,
      ),
    );
  }
}

function exportOf(names: readonly string[], file: string): string {
  return `export { ${names.join(", ")} } from "./${file}";\n`;
}
