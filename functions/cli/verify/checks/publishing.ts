// Checks that the maps have no faults, that their current files are published, and that their outputs are served.

import { formatOfPath, MEDIA_TYPES } from "../../../../core/api/base.ts";
import { SWEEP_TIMEOUT } from "../../../../core/api/queue.ts";
import { counted, formatPlace } from "../../terminal.ts";
import { requireMaps, type Context, type ListedMap } from "../context.ts";
import { excerpt, partOfFault } from "../diagnosis.ts";
import { expectOk, unexpectedContent } from "../expectations.ts";
import { CheckFailed, CheckSkipped } from "../outcomes.ts";

const MAX_NAMED_MAPS = 3;
const IN_PROGRESS = "After an upload, allow a few minutes";

export async function checkFaults(context: Context): Promise<string> {
  const maps = requireMaps(context);
  const faults = maps.flatMap(({ name, state, faults: [first] }) => {
    if (!first) return [];
    const place = formatPlace(first);
    return `"${name}" is ${state === "ok" ? "served with a fault" : state}: ${place && `${place}: `}${first.message}`;
  });
  if (faults.length > 0) throw new CheckFailed(firstFew(faults), faults.map(partOfFault));
  return `none in ${counted(maps.length, "map")}`;
}

/**
 * A deployment publishes by itself, so a delay fails the check. Elsewhere publishing is optional, and it is skipped.
 */
export async function checkPublished(context: Context): Promise<string> {
  const healthy = requireMaps(context).filter(({ state, faults }) => state === "ok" && faults.length === 0);
  if (healthy.length === 0) throw new CheckSkipped("every map has a fault");
  const delays = healthy.flatMap((map) => delayOf(map) ?? []);
  if (delays.length === 0) return `${counted(healthy.length, "map")} up to date`;
  if (!context.client.isBehindCloudFront) throw new CheckSkipped(`${firstFew(delays)}. Run \`tilepress publish\``);
  throw new CheckFailed(`${firstFew(delays)}. ${IN_PROGRESS}`, ["worker"]);
}

export async function checkOutput(context: Context): Promise<string> {
  const outputs = requireMaps(context)
    .filter(({ state }) => state !== "missing")
    .flatMap((map) => map.outputs.map((output) => ({ map, ...output })));
  const made = outputs.find(({ modified }) => modified !== null);
  if (made) {
    const path = `/outputs/${[made.map.name, ...made.path.split("/")].map(encodeURIComponent).join("/")}`;
    const response = expectOk(await context.client.send(path, { maxBytes: 4096 }));
    const format = formatOfPath(path);
    const type = format ? MEDIA_TYPES[format] : "";
    if (!response.headers["content-type"]?.startsWith(type)) throw unexpectedContent(response, type);
    context.output = path;
    return path;
  }
  if (outputs.length === 0) throw new CheckSkipped("no map declares an output");
  // A path with a placeholder makes one image for each feature, so it may rightly have made none.
  const due = outputs.find(({ map, path }) => map.faults.length === 0 && !path.includes("{"));
  if (!due || !context.client.isBehindCloudFront) throw new CheckSkipped("no output has been made");
  throw new CheckFailed(`${excerpt(`"${due.path}" of "${due.map.name}"`)} has not been made. ${IN_PROGRESS}`, [
    "worker",
  ]);
}

function delayOf({ name, revision, published }: ListedMap): string | undefined {
  if (!published) return `"${name}" has never been published`;
  if (published.revision !== revision) return `"${name}" has changed since its publish at ${published.at}`;
  const isStuck = published.pending && Date.now() - Date.parse(published.at) > SWEEP_TIMEOUT;
  return isStuck ? `"${name}" has been redrawing since ${published.at}` : undefined;
}

function firstFew(sentences: readonly string[]): string {
  const more = sentences.length - MAX_NAMED_MAPS;
  return [...sentences.slice(0, MAX_NAMED_MAPS).map(excerpt), ...(more > 0 ? [`and ${more} more`] : [])].join("; ");
}
