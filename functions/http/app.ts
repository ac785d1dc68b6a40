// The HTTP application that both `serve` and the tile function run. For each request it finds the route, runs its
// handler under the deadline, adds the ETag and the caching headers, turns an error into a response, and logs one line.
import { InputError, type Stores } from "../../core/api/base.ts";
import { TileService } from "../../core/api/tiles.ts";
import type { LogEntry } from "../log.ts";
import { unlessAborted } from "./deadline.ts";
import { withEtag } from "./etag.ts";
import { failureOf, HttpError, respondWithFailure } from "./failure.ts";
import { finalizeResponse, logEntryOf } from "./finalize.ts";
import {
  MAX_PARAMETER_BYTES,
  MUST_REVALIDATE,
  NO_BODY,
  NO_STORE,
  withHeaders,
  type HttpRequest,
  type HttpResponse,
} from "./messages.ts";
import { FORWARDING_HEADERS, requestedUrl } from "./public-url.ts";
import { findRoute, pathParamsOf, type Route } from "./routes.ts";
import { TileCoalescer } from "./tile-coalescer.ts";

export interface AppSettings {
  readonly stores: Stores;
  /** The service's address in the documents that it returns. Default: taken from each request's headers. */
  readonly publicUrl?: string | undefined;
  /** The largest body that the host can send. */
  readonly maxBytes?: number | undefined;
  /** Called once for each request. */
  readonly log: (entry: LogEntry) => void;
}

/** The promise never rejects. If the signal aborts, the response reports the signal's reason. */
export type App = (request: HttpRequest, signal: AbortSignal) => Promise<HttpResponse>;

export function createApp({ stores, publicUrl, maxBytes = Infinity, log }: AppSettings): App {
  const maps = new TileService(stores);
  const tiles = new TileCoalescer(maps);

  async function dispatch(route: Route | undefined, request: HttpRequest, signal: AbortSignal): Promise<HttpResponse> {
    if (!route) throw new HttpError(404, "there is nothing at this path");
    const methods = ["GET", "HEAD", "OPTIONS", ...(route.takesForms ? ["POST"] : [])];
    const allow = methods.join(", ");
    if (!methods.includes(request.method)) throw new HttpError(405, `this path takes only ${allow}`, { allow });
    if (request.method === "OPTIONS") return preflight(allow);
    if (request.query.length + (request.body?.length ?? 0) > MAX_PARAMETER_BYTES) {
      throw new HttpError(413, `the parameters are over the limit of ${MAX_PARAMETER_BYTES} bytes`);
    }
    const url = publicUrl ?? requestedUrl(request.headers);
    const context = { request, params: pathParamsOf(route, request.path), baseUrl: url, stores, maps, tiles, signal };
    const { handle, respondWithError = respondWithFailure } = await route.load();
    try {
      const response = await unlessAborted(handle(context), signal);
      checkSize(response, maxBytes);
      return withEtag(withCaching(response), request);
    } catch (error) {
      return respondWithError(failureOf(error, request.id), request);
    }
  }

  function withCaching(response: HttpResponse): HttpResponse {
    const { "cache-control": caching, "content-type": type } = response.headers;
    const mayHoldUrls = publicUrl === undefined && !type?.startsWith("image/");
    return withHeaders(response, {
      // In a local folder a saved file must show at once, so clients revalidate every response.
      ...(!stores.workspace.remote && caching !== NO_STORE && { "cache-control": MUST_REVALIDATE }),
      ...(mayHoldUrls && { vary: FORWARDING_HEADERS }),
    });
  }

  return async (request, signal) => {
    const startTime = performance.now();
    const route = findRoute(request.path);
    const response = await dispatch(route, request, signal).catch((error: unknown) =>
      respondWithFailure(failureOf(error, request.id)),
    );
    log(logEntryOf(route?.operation ?? "other", request, response, startTime));
    return finalizeResponse(response, request);
  };
}

function preflight(allow: string): HttpResponse {
  const headers = {
    allow,
    "access-control-allow-methods": allow,
    "access-control-allow-headers": "*",
    "access-control-max-age": "86400",
  };
  return { status: 204, headers, body: NO_BODY };
}

function checkSize({ body }: HttpResponse, maxBytes: number): void {
  if (body.length <= maxBytes) return;
  const reason = `the response of ${body.length} bytes is over the limit of ${maxBytes}: ask for less, or for JPEG or WebP`;
  throw new InputError(reason, { fault: "limit" });
}
