// The esbuild plugins that keep a Lambda function's cold start short.

import type { Plugin } from "esbuild";

/**
 * Importing a built-in module reads all its exports, which triggers its lazy getters: `node:http` then loads all of
 * fetch. Our own imports get an object that inherits from the module instead, so that only the exports in use are read.
 * A dynamic import is left to Node, because esbuild would put that object in a chunk with only a default export.
 */
export const LAZY_BUILTINS: Plugin = {
  name: "lazy-builtins",
  setup(bundler) {
    bundler.onResolve({ filter: /^node:/ }, ({ path, kind, importer }) =>
      kind === "dynamic-import" || importer.includes("node_modules")
        ? undefined
        : { path, namespace: "builtin", sideEffects: false },
    );
    bundler.onLoad({ filter: /./, namespace: "builtin" }, ({ path }) => ({
      contents: `module.exports = Object.create(process.getBuiltinModule("${path}"));`,
    }));
  },
};

/** Leaves out the libraries that our own code `require`s on demand, which every cold start would otherwise parse. */
export function leaveOutRequired(names: Set<string>): Plugin {
  return {
    name: "leave-out-required",
    setup(bundler) {
      bundler.onResolve({ filter: /^[^.]/ }, ({ path, kind, importer }) => {
        if (kind !== "require-call" || importer.includes("node_modules")) return undefined;
        names.add(path);
        return { path, external: true };
      });
    },
  };
}

/** Points `@napi-rs/canvas` at the bundle's one Skia binary. Its own loader would try each platform's in turn. */
export const ONE_BINARY: Plugin = {
  name: "one-binary",
  setup(bundler) {
    bundler.onResolve({ filter: /^\.\/js-binding$/ }, () => ({ path: "./skia.node", external: true }));
  },
};
