import type { Stores } from "../../core/api/base.ts";
import type { TileService } from "../../core/api/tiles.ts";
import type { Failure } from "./failure.ts";
import type { HttpRequest, HttpResponse } from "./messages.ts";
import type { TileCoalescer } from "./tile-coalescer.ts";

/** One request, with everything that a route's handler may need. */
export interface RequestContext {
  readonly request: HttpRequest;
  /** The named groups of the route's pattern, percent-decoded. */
  readonly params: Readonly<Record<string, string>>;
  /** The URL at which clients reach the service, without a trailing slash. */
  readonly baseUrl: string;
  readonly stores: Stores;
  readonly maps: TileService;
  readonly tiles: TileCoalescer;
  readonly signal: AbortSignal;
}

export interface Endpoint {
  handle(context: RequestContext): Promise<HttpResponse>;
  /** Formats an error as the endpoint's clients expect it. Default: plain text. */
  respondWithError?(failure: Failure, request: HttpRequest): HttpResponse | Promise<HttpResponse>;
}
