// The build script. `compile` writes the functions' code into the package, and `assemble` turns that code into complete
// folders for Lambda.

import { join } from "node:path";
import { assembleFunction } from "./assemble.ts";
import { CHECKOUT, compileFunctions } from "./compile.ts";
import { BUNDLES_FOLDER, COMPILED_FOLDER, FUNCTION_NAMES } from "./layout.ts";
import { fetchLambdaSkia } from "./skia.ts";

if (process.argv[2] === "compile") await compileFunctions(join(CHECKOUT, COMPILED_FOLDER));
else {
  const parts = { root: CHECKOUT, skia: fetchLambdaSkia(CHECKOUT, join(CHECKOUT, "build", "skia")) };
  for (const name of FUNCTION_NAMES) {
    assembleFunction(name, join(CHECKOUT, BUNDLES_FOLDER, name), parts);
    console.log(`${BUNDLES_FOLDER}/${name}`);
  }
}
