// Checks that a page on another origin may fetch tiles, outputs and WMS.

import type { Client, ClientResponse } from "../client.ts";
import { requireMap, requireTile, uncached, type Context } from "../context.ts";
import { unexpectedStatus } from "../diagnosis.ts";
import { expectOk } from "../expectations.ts";
import { CheckFailed, CheckSkipped } from "../outcomes.ts";
import type { Part } from "../parts.ts";
import { tilePath } from "../random-tile.ts";
import { WMS_CAPABILITIES } from "./ogc.ts";

const ORIGIN = "https://example.org";
/** When a page sets this header itself, the browser sends a preflight first. */
const REQUEST_HEADER = "if-none-match";
const BUCKET_PARTS: readonly Part[] = ["headers-policy", "bucket-cors"];

export function checkTileCors(context: Context): Promise<string> {
  return checkCors(context.client, tilePath(requireMap(context), requireTile(context)), BUCKET_PARTS);
}

export function checkOutputCors({ client, output }: Context): Promise<string> {
  if (output === undefined) throw new CheckSkipped("no output has been served");
  return checkCors(client, output, BUCKET_PARTS);
}

export function checkWmsCors({ client }: Context): Promise<string> {
  return checkCors(client, uncached(WMS_CAPABILITIES), ["behaviour", "tile-function"]);
}

/** `parts` are the parts of the stack that add the CORS headers for this path. */
async function checkCors(client: Client, path: string, parts: readonly Part[]): Promise<string> {
  const expectAllowed = ({ request, headers }: ClientResponse, what: string, value: string): void => {
    const header = `access-control-allow-${what}`;
    const allowed = (headers[header] ?? "").split(",").map((entry) => entry.trim().toLowerCase());
    if (allowed.includes("*") || allowed.includes(value.toLowerCase())) return;
    throw new CheckFailed(`${request} has no ${header} header that allows ${value}`, parts);
  };
  // With gzip the CDN serves the bucket's copy of the tile. The function's copy has its own CORS headers.
  const simple = await client.send(path, { headers: { origin: ORIGIN, "accept-encoding": "gzip" }, maxBytes: 4096 });
  expectAllowed(expectOk(simple), "origin", ORIGIN);

  const asking = { "access-control-request-method": "GET", "access-control-request-headers": REQUEST_HEADER };
  const preflight = await client.send(path, { method: "OPTIONS", headers: { origin: ORIGIN, ...asking } });
  if (preflight.status >= 300) throw unexpectedStatus(preflight);
  expectAllowed(preflight, "origin", ORIGIN);
  expectAllowed(preflight, "methods", "GET");
  expectAllowed(preflight, "headers", REQUEST_HEADER);
  return "a GET and a preflight are allowed";
}
