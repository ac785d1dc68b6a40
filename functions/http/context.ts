import type { TileService } from "../../core/service/tile-service.ts";
import type { Stores } from "../../core/state/stores.ts";
import type { Failure } from "./failure.ts";
import type { HttpRequest, HttpResponse } from "./messages.ts";
import type { TileCoalescer } from "./tile-coalescer.ts";

/** One request, with all that a route may need to answer it. */
export interface RequestContext {
  readonly request: HttpRequest;
  /** The named parts of the route's pattern, decoded. */
  readonly params: Readonly<Record<string, string>>;
  /** Where clients reach the service, without a final slash. */
  readonly baseUrl: string;
  readonly stores: Stores;
  readonly maps: TileService;
  readonly tiles: TileCoalescer;
  readonly signal: AbortSignal;
}

export interface Endpoint {
  handle(context: RequestContext): Promise<HttpResponse>;
  /** Words a failure as its clients expect. Absent: in plain text. */
  respondWithError?(failure: Failure, request: HttpRequest): HttpResponse | Promise<HttpResponse>;
}
