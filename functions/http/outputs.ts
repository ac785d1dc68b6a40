import { posix } from "node:path";
import { MEDIA_TYPES } from "../../core/render/encode/formats.ts";
import type { Exchange } from "./exchange.ts";
import { Refusal } from "./failure.ts";
import { checkMapName } from "./map-name.ts";
import { INERT } from "./media-types.ts";
import { respond, type HttpResponse } from "./messages.ts";

/** A batch map, as the CDN serves it straight from the bucket. */
export async function getOutput({ parts, site, signal }: Exchange): Promise<HttpResponse> {
  const stored = await site.derived.read(`outputs/${checkMapName(parts.map)}/${parts.path}`, { signal });
  if (!stored) throw new Refusal(404, "there is no such output: publish makes those that the map file lists");
  const extension = posix.extname(parts.path).slice(1).toLowerCase().replace("jpeg", "jpg");
  const type = Object.entries(MEDIA_TYPES).find(([format]) => format === extension)?.[1] ?? "text/plain";
  return respond(type, stored.bytes, extension === "svg" ? INERT : {});
}
