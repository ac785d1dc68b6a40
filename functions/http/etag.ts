import { createHash } from "node:crypto";
import { NO_BODY, NO_STORE, withHeaders, type HttpRequest, type HttpResponse } from "./messages.ts";

/** Adds an ETag to a response, and turns it into a 304 if the client already has it (RFC 9110, 13.1.2). */
export function withEtag(response: HttpResponse, request: HttpRequest): HttpResponse {
  if (response.status !== 200 || response.headers["cache-control"] === NO_STORE) return response;
  // S3's ETag is also the MD5 of the bytes, so a tile has the same ETag from the bucket and from here.
  const etag = `"${createHash("md5").update(response.body).digest("hex")}"`;
  const clientEtags = request.headers["if-none-match"]?.split(",").map((tag) => tag.trim().replace(/^W\//, "")) ?? [];
  const isNotModified = request.method !== "POST" && (clientEtags.includes(etag) || clientEtags.includes("*"));
  if (!isNotModified) return withHeaders(response, { etag });
  const { "content-type": _, ...headers } = response.headers;
  return { ...response, status: 304, headers: { ...headers, etag }, body: NO_BODY };
}
