// Requests and responses as plain objects. The Fetch API's classes are avoided because they are slow to load on a cold
// start, and cannot be passed between threads.

/** Names are in lower case. */
export type HttpHeaders = Readonly<Record<string, string>>;

export interface HttpRequest {
  /** Links a response to its line in the log. */
  readonly id: string;
  readonly method: string;
  /** The path and the query are still percent-encoded. The query has no leading question mark. */
  readonly path: string;
  readonly query: string;
  readonly headers: HttpHeaders;
  readonly body?: string | undefined;
}

export interface HttpResponse {
  readonly status: number;
  readonly headers: HttpHeaders;
  readonly body: Uint8Array;
  /** What went wrong, for the log. It is never sent. */
  readonly error?: unknown;
}

/** The limit on the query and a posted form together. */
export const MAX_PARAMETER_BYTES: number = 1024 * 1024;

/** The default, for every response that a publish does not invalidate in the CDN. */
export const CACHE_ONE_MINUTE: string = "public, max-age=60";
/** A cache may store the response, but must revalidate it before each use. */
export const MUST_REVALIDATE: string = "public, max-age=0, must-revalidate";
export const NO_STORE: string = "no-store";

export const NO_BODY: Uint8Array = new Uint8Array(0);

export function respond(type: string, content: Uint8Array | string, headers: HttpHeaders = {}): HttpResponse {
  const isText = typeof content === "string";
  return {
    status: 200,
    headers: {
      "content-type": isText ? `${type}; charset=utf-8` : type,
      "cache-control": CACHE_ONE_MINUTE,
      ...headers,
    },
    body: isText ? Buffer.from(content) : content,
  };
}

export function respondWithJson(document: unknown, headers: HttpHeaders = {}): HttpResponse {
  return respond("application/json", Buffer.from(JSON.stringify(document)), headers);
}

export function withHeaders(response: HttpResponse, headers: HttpHeaders): HttpResponse {
  return { ...response, headers: { ...response.headers, ...headers } };
}
