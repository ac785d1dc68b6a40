// Signs S3 requests with AWS Signature Version 4.

import { createHash, createHmac } from "node:crypto";

export interface Account {
  readonly region: string;
  readonly accessKeyId: string;
  readonly secretAccessKey: string;
  readonly sessionToken: string | undefined;
}

export interface UnsignedRequest {
  readonly method: string;
  /** Each segment must be escaped with `escapeUri`. */
  readonly path: string;
  /** The values must be escaped with `escapeUri`, and the parameters sorted by name. */
  readonly query: string;
  /** The names must be lower case, and include `host`. */
  readonly headers: Readonly<Record<string, string>>;
  readonly body?: Uint8Array | undefined;
}

const EMPTY_HASH = "e3b0c44298fc1c149afbf4c8996fb92427ae41e4649b934ca495991b7852b855";

/** The signing key is cached, because deriving it takes four hashes and it is valid for a whole day. */
let cachedKey: { readonly inputs: string; readonly key: Buffer } | undefined;

/** Returns the request's headers together with the signature's headers. */
export function signedHeaders(
  { method, path, query, headers, body }: UnsignedRequest,
  account: Account,
  now: Date,
): Record<string, string> {
  const time = now.toISOString().replace(/[-:]|\.\d+/g, "");
  const scope = `${time.slice(0, 8)}/${account.region}/s3/aws4_request`;
  const bodyHash = body ? sha256(body) : EMPTY_HASH;
  const all: Record<string, string> = { ...headers, "x-amz-content-sha256": bodyHash, "x-amz-date": time };
  if (account.sessionToken) all["x-amz-security-token"] = account.sessionToken;
  // Cache-Control is left unsigned, as in the SDK, because proxies may rewrite it.
  const names = Object.keys(all)
    .filter((name) => name !== "cache-control")
    .sort();
  const lines = names.map((name) => `${name}:${all[name].trim().replace(/\s+/g, " ")}\n`).join("");
  const canonical = [method, path, query, lines, names.join(";"), bodyHash].join("\n");
  const signature = hmac(keyFor(account, scope), ["AWS4-HMAC-SHA256", time, scope, sha256(canonical)].join("\n"));
  const credential = `Credential=${account.accessKeyId}/${scope}, SignedHeaders=${names.join(";")}`;
  return { ...all, authorization: `AWS4-HMAC-SHA256 ${credential}, Signature=${signature.toString("hex")}` };
}

/** Percent-encodes all but the unreserved characters of RFC 3986. */
export function escapeUri(text: string): string {
  return encodeURIComponent(text).replace(/[!'()*]/g, (mark) => `%${mark.charCodeAt(0).toString(16).toUpperCase()}`);
}

function keyFor({ secretAccessKey }: Account, scope: string): Buffer {
  const inputs = secretAccessKey + scope;
  if (cachedKey?.inputs !== inputs)
    cachedKey = { inputs, key: scope.split("/").reduce(hmac, Buffer.from(`AWS4${secretAccessKey}`)) };
  return cachedKey.key;
}

function hmac(key: Buffer, text: string): Buffer {
  return createHmac("sha256", key).update(text).digest();
}

function sha256(content: string | Uint8Array): string {
  return createHash("sha256").update(content).digest("hex");
}
