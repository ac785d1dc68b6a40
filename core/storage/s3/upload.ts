// Uploads a body to S3: with one PUT if it is smaller than a part, and otherwise as a multipart upload.

import type { WriteOptions } from "../storage.ts";
import { encodeMetadata, etagOf, versionOfEtag } from "./headers.ts";
import type { PutRequest, Requests, Target } from "./requests.ts";
import { withRetries } from "./retry.ts";

/** With S3's 10,000 parts, an object can reach 78 GiB. */
const PART_BYTES = 8 << 20;

/** Resolves to the new version. */
export async function upload(
  { endpoint, put }: { readonly endpoint: string | undefined; readonly put: Requests["put"] },
  target: Target,
  body: Uint8Array | AsyncIterable<Uint8Array>,
  { replaces, contentType, cacheControl, metadata, signal }: WriteOptions,
): Promise<string> {
  const parts = partsOf(body);
  try {
    const first: PutRequest = {
      ...target,
      Body: (await parts.next()).value,
      ContentType: contentType,
      CacheControl: cacheControl,
      Metadata: encodeMetadata(metadata),
      IfMatch: etagOf(replaces),
      IfNoneMatch: replaces === null ? "*" : undefined,
    };
    if (first.Body.length < PART_BYTES)
      return versionOfEtag((await withRetries(() => put(first, signal), signal)).ETag);
    const { uploadInParts } = await import("./multipart.ts");
    return versionOfEtag(await uploadInParts(endpoint, first, parts, signal));
  } finally {
    await parts.return(undefined);
  }
}

/** Yields full parts, then a shorter part that may be empty. Chunks are copied, because a stream may reuse them. */
async function* partsOf(body: Uint8Array | AsyncIterable<Uint8Array>): AsyncGenerator<Uint8Array> {
  if (body instanceof Uint8Array) {
    for (let start = 0; start <= body.length; start += PART_BYTES) yield body.subarray(start, start + PART_BYTES);
    return;
  }
  let part = Buffer.allocUnsafe(PART_BYTES);
  let filled = 0;
  for await (let chunk of body) {
    while (chunk.length > 0) {
      const count = Math.min(chunk.length, PART_BYTES - filled);
      part.set(chunk.subarray(0, count), filled);
      chunk = chunk.subarray(count);
      filled += count;
      if (filled < PART_BYTES) continue;
      yield part;
      part = Buffer.allocUnsafe(PART_BYTES);
      filled = 0;
    }
  }
  yield part.subarray(0, filled);
}
