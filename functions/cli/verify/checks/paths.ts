// Checks that unusual paths reach the service unchanged, and that the private folders of the tile bucket are not
// served.

import { randomBytes } from "node:crypto";
import { recordKey } from "../../../../core/api/base.ts";
import { manifestKey } from "../../../../core/api/tiles.ts";
import type { ClientResponse } from "../client.ts";
import { requireMap, requireTile, type Context } from "../context.ts";
import { unexpectedStatus } from "../diagnosis.ts";
import { expectPng } from "../expectations.ts";
import { CheckFailed } from "../outcomes.ts";
import { randomTile, tilePath } from "../random-tile.ts";

const MAX_ESCAPED_MAPS = 3;
const REFUSALS = new Set([400, 403, 404]);

/** Some clients escape the `@`. No earlier check has cached scale 3, so the request must reach the function. */
export async function checkEscapedScale(context: Context): Promise<string> {
  const path = tilePath(requireMap(context), requireTile(context), "%403x");
  expectPng(await context.client.send(path), 3 * context.tileSize);
  return "%40 is taken for @";
}

/** Tries the map's name with its first letter escaped, and a few maps whose names need escaping. */
export async function checkEscapedNames(context: Context): Promise<string> {
  const { client, bounds, zoom, tileSize } = context;
  const escape = (letter: string): string => `%${letter.charCodeAt(0).toString(16).toUpperCase()}`;
  const own = tilePath(requireMap(context), requireTile(context)).replace(/(?<=^\/tiles\/)\w/, escape);
  const escaped = (context.maps ?? []).filter(({ name, state }) => state === "ok" && encodeURIComponent(name) !== name);
  const paths = [
    own,
    ...escaped.slice(0, MAX_ESCAPED_MAPS).map(({ name }) => tilePath(name, randomTile(bounds, zoom))),
  ];
  for (const path of paths) expectPng(await client.send(path), tileSize);
  return [...new Set(paths.map((path) => path.split("/")[2]))].join(", ");
}

/** Clients take a 404 for an empty tile and a 403 for an error. So the function's 404 must replace the bucket's 403. */
export async function checkUnknownMap({ client }: Context): Promise<string> {
  expectNotFound(await client.send(tilePath(unusedName(), { z: 0, x: 0, y: 0 })));
  return "404";
}

/** The service's 404 repeats the name, which shows whether it arrived as it was sent. */
export async function checkNonAsciiName({ client }: Context): Promise<string> {
  const name = `${unusedName()}-zürich-東京`;
  const response = await client.send(tilePath(name, { z: 0, x: 0, y: 0 }));
  expectNotFound(response);
  if (response.body.toString().includes(`"${name}"`)) return "it reaches the service unchanged";
  throw new CheckFailed(`${response.request} reached the service under another name`, [
    "behaviour",
    "cloudfront-function",
  ]);
}

/**
 * The tile bucket also holds records and copies of sources. A published map is tried, because it surely has a record.
 */
export async function checkPrivateFolders(context: Context): Promise<string> {
  const map = encodeURIComponent(context.maps?.find(({ published }) => published)?.name ?? requireMap(context));
  for (const path of [`/${recordKey(map)}`, `/${manifestKey(map)}`, `/outputs/../${recordKey(map)}`]) {
    const response = await context.client.send(path, { maxBytes: 4096 });
    if (response.status < 300)
      throw new CheckFailed(`${response.request} is served to anyone`, ["bucket-policy", "behaviour"]);
    if (!REFUSALS.has(response.status)) throw unexpectedStatus(response);
  }
  return "state/ and overviews/ are not served";
}

function expectNotFound(response: ClientResponse): void {
  if (response.status < 300)
    throw new CheckFailed(`${response.request} gave ${response.status}, not 404`, ["behaviour"]);
  if (response.status !== 404 || !response.body.includes("there is no map")) throw unexpectedStatus(response);
}

function unusedName(): string {
  return `verify-${randomBytes(4).toString("hex")}`;
}
