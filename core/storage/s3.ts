// `Storage` on a whole S3 bucket. It only checks keys and passes each call to `BucketClient`, which is loaded by the
// first request, so that work on folders never loads the HTTP code.

import { checkKey, checkPrefix } from "./keys.ts";
import type { BucketClient } from "./s3/bucket.ts";
import type {
  ListOptions,
  ObjectEntry,
  ObjectInfo,
  ReadOptions,
  Storage,
  StoredObject,
  WriteOptions,
} from "./storage.ts";

export class BucketStorage implements Storage {
  readonly location: string;
  readonly remote: boolean = true;
  readonly #name: string;
  readonly #endpoint = process.env.AWS_ENDPOINT_URL_S3 || process.env.AWS_ENDPOINT_URL || undefined;
  #bucket: Promise<BucketClient> | undefined;

  constructor(name: string) {
    this.location = `s3://${name}`;
    this.#name = name;
  }

  async read(key: string, options: ReadOptions = {}): Promise<StoredObject | undefined> {
    return (await this.#connect()).read(checkKey(key), options);
  }

  async stat(key: string): Promise<ObjectInfo | undefined> {
    return (await this.#connect()).stat(checkKey(key));
  }

  async write(key: string, body: Uint8Array | AsyncIterable<Uint8Array>, options: WriteOptions = {}): Promise<string> {
    return (await this.#connect()).write(checkKey(key), body, options);
  }

  async *list(prefix: string, options: ListOptions = {}): AsyncIterable<ObjectEntry> {
    yield* (await this.#connect()).list(checkPrefix(prefix), options);
  }

  async delete(keys: readonly string[]): Promise<void> {
    await (await this.#connect()).delete(keys.map(checkKey));
  }

  #connect(): Promise<BucketClient> {
    this.#bucket ??= import("./s3/bucket.ts").then(({ BucketClient }) => new BucketClient(this.#name, this.#endpoint));
    return this.#bucket;
  }
}
