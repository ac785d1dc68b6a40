import { formatOfPath, MEDIA_TYPES, outputsPrefix } from "../../core/api/base.ts";
import type { RequestContext } from "./context.ts";
import { HttpError } from "./failure.ts";
import { checkMapName } from "./map-name.ts";
import { NO_SCRIPTS_POLICY } from "./media-types.ts";
import { respond, type HttpResponse } from "./messages.ts";

/** Serves an image that `publish` made from the map's `outputs`. On AWS the CDN reads it from the bucket itself. */
export async function getOutput({ params, stores, signal }: RequestContext): Promise<HttpResponse> {
  const stored = await stores.derived.read(outputsPrefix(checkMapName(params.map)) + params.path, { signal });
  if (!stored) throw new HttpError(404, "there is no such output: publish makes those that the map file lists");
  const format = formatOfPath(params.path);
  return respond(format ? MEDIA_TYPES[format] : "text/plain", stored.bytes, format === "svg" ? NO_SCRIPTS_POLICY : {});
}
