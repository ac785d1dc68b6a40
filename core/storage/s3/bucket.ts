// Implements the operations of `Storage` as S3 requests. It retries transient failures, and turns S3's statuses into a
// missing object, a `VersionConflict`, or an error that names the bucket and the key.

import { randomUUID } from "node:crypto";
import type { IncomingMessage } from "node:http";
import { InputError, messageOf } from "../../base/errors.ts";
import { isSafeKey } from "../keys.ts";
import {
  VersionConflict,
  type ListOptions,
  type ObjectEntry,
  type ObjectInfo,
  type ReadOptions,
  type StoredObject,
  type WriteOptions,
} from "../storage.ts";
import { connect } from "./connect.ts";
import { etagOf, objectInfoOf, versionOfEtag, WRITE_ID } from "./headers.ts";
import { IDLE_TIMEOUT_MS, type ObjectHeaders, type Requests } from "./requests.ts";
import { nameOf, statusOf, withRetries } from "./retry.ts";
import { upload } from "./upload.ts";

const KEYS_PER_DELETION = 1000;

/**
 * Keys must have been checked already. Do not name this class `Bucket`: TypeScript 7.1 then emits the requests'
 * property of that name as `_a`.
 */
export class BucketClient {
  readonly #name: string;
  readonly #endpoint: string | undefined;
  readonly #requests: Requests;

  constructor(name: string, endpoint: string | undefined) {
    this.#name = name;
    this.#endpoint = endpoint;
    this.#requests = connect(name, endpoint);
  }

  async stat(key: string): Promise<ObjectInfo | undefined> {
    const response = await this.#head(key);
    return response && objectInfoOf(key, response);
  }

  async read(key: string, { range, version, signal }: ReadOptions): Promise<StoredObject | undefined> {
    if (range && range.end <= range.start) return this.#readEmptyRange(key, version);
    const Range = range && `bytes=${range.start}-${Number.isFinite(range.end) ? range.end - 1 : ""}`;
    const request = { Bucket: this.#name, Key: key, Range, IfMatch: etagOf(version) };
    try {
      return await withRetries(async () => {
        const response = await this.#requests.get(request, signal);
        const bytes = await readBody(response.Body, response.ContentLength ?? 0);
        return { ...objectInfoOf(key, response), bytes };
      }, signal);
    } catch (error) {
      if (statusOf(error) === 416) return this.#readEmptyRange(key, version);
      if (!isMissing(error) && statusOf(error) !== 412) throw this.#explained(error, key);
      if (version !== undefined) throw new VersionConflict(key);
      return undefined;
    }
  }

  async write(key: string, body: Uint8Array | AsyncIterable<Uint8Array>, options: WriteOptions): Promise<string> {
    const id = randomUUID();
    const metadata = { ...options.metadata, [WRITE_ID]: id };
    const sender = { endpoint: this.#endpoint, put: this.#requests.put };
    try {
      return await upload(sender, { Bucket: this.#name, Key: key }, body, { ...options, metadata });
    } catch (error) {
      if (!isMissing(error) && statusOf(error) !== 412 && statusOf(error) !== 409) throw this.#explained(error, key);
      // A retry fails its condition if the first attempt took effect and only the response was lost.
      const current = await this.#head(key);
      if (current?.Metadata?.[WRITE_ID] === id) return versionOfEtag(current.ETag);
      throw options.replaces === undefined ? this.#explained(error, key) : new VersionConflict(key);
    }
  }

  async *list(prefix: string, { shallow, after }: ListOptions): AsyncIterable<ObjectEntry> {
    let ContinuationToken: string | undefined;
    do {
      const request = {
        Bucket: this.#name,
        Prefix: prefix,
        Delimiter: shallow ? "/" : undefined,
        StartAfter: after,
        ContinuationToken,
      };
      const page = await this.#send(prefix, () => this.#requests.list(request));
      for (const { Key: key = "", ETag, Size: size = 0, LastModified } of page.Contents ?? []) {
        // S3 accepts any text as a key, and its console creates keys that end in a slash to stand for folders.
        if (isSafeKey(key)) yield { key, version: versionOfEtag(ETag), size, modified: LastModified?.getTime() ?? 0 };
      }
      ContinuationToken = page.NextContinuationToken;
    } while (ContinuationToken);
  }

  async delete(keys: readonly string[]): Promise<void> {
    for (let start = 0; start < keys.length; start += KEYS_PER_DELETION) {
      const { deleteObjects } = await import("./sdk.ts");
      try {
        await deleteObjects(this.#endpoint, this.#name, keys.slice(start, start + KEYS_PER_DELETION));
      } catch (error) {
        throw this.#explained(error, keys[start]);
      }
    }
  }

  /** HTTP cannot ask for an empty range, and refuses a range that starts past the end. */
  async #readEmptyRange(key: string, version: string | undefined): Promise<StoredObject | undefined> {
    const object = await this.stat(key);
    if (version !== undefined && object?.version !== version) throw new VersionConflict(key);
    return object && { ...object, bytes: new Uint8Array() };
  }

  async #head(key: string): Promise<ObjectHeaders | undefined> {
    try {
      return await withRetries(() => this.#requests.head({ Bucket: this.#name, Key: key }));
    } catch (error) {
      if (isMissing(error)) return undefined;
      throw this.#explained(error, key);
    }
  }

  async #send<T>(key: string, request: () => Promise<T>): Promise<T> {
    try {
      return await withRetries(request);
    } catch (error) {
      throw this.#explained(error, key);
    }
  }

  /** The SDK's errors name neither the bucket nor the key, and those of a HEAD say only "UnknownError". */
  #explained(error: unknown, key: string): unknown {
    if (nameOf(error) === "NoSuchBucket")
      return new Error(`s3://${this.#name}: there is no such bucket`, { cause: error });
    if (error instanceof InputError || !(error instanceof Error && "$metadata" in error)) return error;
    const reason = statusOf(error) === 403 ? `access denied (${nameOf(error)})` : messageOf(error);
    return new Error(`s3://${this.#name}/${key}: ${reason}`, { cause: error });
  }
}

function isMissing(error: unknown): boolean {
  return statusOf(error) === 404 && nameOf(error) !== "NoSuchBucket";
}

/** Reads into a new buffer, so that the bytes are aligned. Node fails the stream if it ends short of its length. */
async function readBody(body: IncomingMessage, length: number): Promise<Uint8Array> {
  const bytes = new Uint8Array(Buffer.allocUnsafeSlow(length).buffer);
  const stall = (): void => void body.destroy(Object.assign(new Error("the download stalled"), { code: "ETIMEDOUT" }));
  const watchdog = setTimeout(stall, IDLE_TIMEOUT_MS);
  let filled = 0;
  try {
    for await (const chunk of body as AsyncIterable<Buffer>) {
      bytes.set(chunk, filled);
      filled += chunk.length;
      watchdog.refresh();
    }
  } finally {
    clearTimeout(watchdog);
  }
  return bytes;
}
