// Loads libraries that few styles need on first use, for code that cannot await. Each is named in its own call of
// `require`, which the bundler of the Lambda functions follows. Unbundled ES modules have no `require`, and the
// package's build must define it as undefined, or esbuild adds one that throws.
import { createRequire } from "node:module";
import { lazy } from "./lazy.ts";

const load = createRequire(import.meta.url);
const isBundled = typeof require === "function";

export const re2: () => typeof import("re2js") = lazy(() => (isBundled ? require("re2js") : load("re2js")));

export const clipper: () => typeof import("clipper2-ts") = lazy(() =>
  isBundled ? require("clipper2-ts") : load("clipper2-ts"),
);

export const robustPredicates: () => typeof import("robust-predicates") = lazy(() =>
  isBundled ? require("robust-predicates") : load("robust-predicates"),
);
