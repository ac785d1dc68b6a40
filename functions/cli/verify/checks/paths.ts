import { randomBytes } from "node:crypto";
import { manifestKey } from "../../../../core/map/overview-manifest.ts";
import { recordKey } from "../../../../core/state/keys.ts";
import type { Answer } from "../client.ts";
import { requireMap, requireTile, type Context } from "../context.ts";
import { unexpectedStatus } from "../diagnosis.ts";
import { expectPng } from "../expectations.ts";
import { CheckFailed } from "../outcomes.ts";
import { randomTile, tilePath } from "../random-tile.ts";

const ODD_MAPS = 3;
const REFUSALS = new Set([400, 403, 404]);

/** Some clients escape the `@`. The scale is one that is not cached yet, so that the path has to reach the function. */
export async function checkEscapedScale(context: Context): Promise<string> {
  const path = tilePath(requireMap(context), requireTile(context), "%403x");
  expectPng(await context.client.send(path), 3 * context.tileSize);
  return "%40 is taken for @";
}

/** The map's name with its first letter escaped, and the maps whose names have to be. */
export async function checkEscapedNames(context: Context): Promise<string> {
  const { client, bounds, zoom, tileSize } = context;
  const escape = (letter: string): string => `%${letter.charCodeAt(0).toString(16).toUpperCase()}`;
  const own = tilePath(requireMap(context), requireTile(context)).replace(/(?<=^\/tiles\/)\w/, escape);
  const odd = (context.maps ?? []).filter(({ name, state }) => state === "ok" && encodeURIComponent(name) !== name);
  const paths = [own, ...odd.slice(0, ODD_MAPS).map(({ name }) => tilePath(name, randomTile(bounds, zoom)))];
  for (const path of paths) expectPng(await client.send(path), tileSize);
  return [...new Set(paths.map((path) => path.split("/")[2]))].join(", ");
}

/** Clients take a 404 for an empty tile, and a 403 for a fault. The bucket answers 403, and the function 404. */
export async function checkUnknownMap({ client }: Context): Promise<string> {
  expectNotFound(await client.send(tilePath(unusedName(), { z: 0, x: 0, y: 0 })));
  return "404";
}

/** The service's 404 repeats the name, which shows whether it arrived as it was sent. */
export async function checkNonAsciiName({ client }: Context): Promise<string> {
  const name = `${unusedName()}-zürich-東京`;
  const answer = await client.send(tilePath(name, { z: 0, x: 0, y: 0 }));
  expectNotFound(answer);
  if (answer.body.toString().includes(`"${name}"`)) return "it reaches the service unchanged";
  throw new CheckFailed(`${answer.request} reached the service under another name`, [
    "behaviour",
    "cloudfront-function",
  ]);
}

/** The tile bucket also holds records and copies of sources. Each published map has a record. */
export async function checkPrivateFolders(context: Context): Promise<string> {
  const map = encodeURIComponent(context.maps?.find(({ published }) => published)?.name ?? requireMap(context));
  for (const path of [`/${recordKey(map)}`, `/${manifestKey(map)}`, `/outputs/../${recordKey(map)}`]) {
    const answer = await context.client.send(path, { maxBytes: 4096 });
    if (answer.status < 300)
      throw new CheckFailed(`${answer.request} is served to anyone`, ["bucket-policy", "behaviour"]);
    if (!REFUSALS.has(answer.status)) throw unexpectedStatus(answer);
  }
  return "state/ and overviews/ are not served";
}

function expectNotFound(answer: Answer): void {
  if (answer.status < 300) throw new CheckFailed(`${answer.request} gave ${answer.status}, not 404`, ["behaviour"]);
  if (answer.status !== 404 || !answer.body.includes("there is no map")) throw unexpectedStatus(answer);
}

function unusedName(): string {
  return `verify-${randomBytes(4).toString("hex")}`;
}
