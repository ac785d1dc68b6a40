// The last step of every request, whether it succeeded or not: the response as it is sent, and its log entry.
import type { LogEntry } from "../log.ts";
import { NO_BODY, type HttpHeaders, type HttpRequest, type HttpResponse } from "./messages.ts";

const LOGGED_CHARACTERS = 600;

const COMMON_HEADERS: HttpHeaders = {
  "access-control-allow-origin": "*",
  "access-control-expose-headers": "ETag, Retry-After, Server-Timing, X-Tilepress-Cache",
  "timing-allow-origin": "*",
  "x-content-type-options": "nosniff",
};

/** Adds the CORS headers and Content-Length, and drops the body of a response to HEAD. */
export function finalizeResponse({ status, headers, body }: HttpResponse, request: HttpRequest): HttpResponse {
  const length = status === 204 || status === 304 ? undefined : { "content-length": String(body.length) };
  return {
    status,
    headers: { ...COMMON_HEADERS, ...headers, ...length },
    body: request.method === "HEAD" ? NO_BODY : body,
  };
}

export function logEntryOf(
  operation: string,
  request: HttpRequest,
  response: HttpResponse,
  startTime: number,
): LogEntry {
  const cache = response.headers["x-tilepress-cache"];
  return {
    operation,
    duration: performance.now() - startTime,
    counts: cache === undefined ? undefined : { [cache === "hit" ? "CacheHits" : "CacheMisses"]: 1 },
    details: {
      requestId: request.id,
      method: request.method,
      path: request.path.slice(0, LOGGED_CHARACTERS),
      query: request.query.slice(0, LOGGED_CHARACTERS) || undefined,
      status: response.status,
      bytes: response.body.length,
      cache,
    },
    error: response.error,
  };
}
