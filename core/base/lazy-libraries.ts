import { createRequire } from "node:module";

// Libraries that few styles need, for code that cannot await. Each is named in a call of `require` of its own,
// which the functions' bundler follows. In the source there is no `require`, and the package's build must define it as
// undefined, or esbuild puts in one that throws.

const load = createRequire(import.meta.url);
const isBundled = typeof require === "function";

function once<T>(make: () => T): () => T {
  let made: T | undefined;
  return () => (made ??= make());
}

export const re2: () => typeof import("re2js") = once(() => (isBundled ? require("re2js") : load("re2js")));

export const clipper: () => typeof import("clipper2-ts") = once(() =>
  isBundled ? require("clipper2-ts") : load("clipper2-ts"),
);

export const robustPredicates: () => typeof import("robust-predicates") = once(() =>
  isBundled ? require("robust-predicates") : load("robust-predicates"),
);
