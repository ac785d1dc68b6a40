// Serves the viewer's page, script, stylesheet and icon, which the build compiles from browser/ into assets/viewer.
import { readFile } from "node:fs/promises";
import { extname } from "node:path";
import { assetPath, isNotFound } from "../../core/api/base.ts";
import type { RequestContext } from "../http/context.ts";
import { HttpError } from "../http/failure.ts";
import { respond, type HttpResponse } from "../http/messages.ts";

const TYPES: Readonly<Record<string, string>> = {
  ".html": "text/html",
  ".js": "text/javascript",
  ".css": "text/css",
  ".svg": "image/svg+xml",
};

/**
 * The page loads nothing from other hosts. If a user's text ever got into its markup, this policy would stop it from
 * running.
 */
const POLICY = "default-src 'self'; img-src 'self' data:; object-src 'none'; base-uri 'none'; form-action 'none'";

export async function getAsset({ params }: RequestContext): Promise<HttpResponse> {
  const name = params.asset || "index.html";
  const text = await readFile(assetPath(`viewer/${name}`), "utf8").catch((error: unknown) => {
    throw isNotFound(error) ? new HttpError(500, "the viewer has not been built: run npm run build") : error;
  });
  return respond(TYPES[extname(name)], text, { "content-security-policy": POLICY });
}
