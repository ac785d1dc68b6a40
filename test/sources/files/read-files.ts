import { join } from "node:path";
import { openSource } from "../../../core/index.ts";
import { scratchFolder } from "../../support/scratch.ts";
import { listOf } from "../places.ts";

/** Reads the first of `files`, or `name`, from a folder that holds them all. */
export async function read(files, options = undefined, name = Object.keys(files)[0]) {
  return readPath(join(scratchFolder(files), name), options);
}

export async function readPath(path, options = undefined) {
  const source = await openSource(path, { options });
  const features = await listOf(source.features());
  return { ...(await source.info()), features, rows: features.map(({ properties }) => properties) };
}
