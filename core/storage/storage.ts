export interface ObjectEntry {
  readonly key: string;
  /** The ETag, or its like for a file. It changes whenever the content does. */
  readonly version: string;
  /** Of the whole object, in bytes. */
  readonly size: number;
  /** Milliseconds since 1970. S3 gives whole seconds, and for an upload in parts the time that it began. */
  readonly modified: number;
}

export interface ObjectInfo extends ObjectEntry {
  readonly metadata: Readonly<Record<string, string>>;
}

export interface StoredObject extends ObjectInfo {
  /** Starts at a multiple of 8 in its buffer, so that doubles can be viewed in place. */
  readonly bytes: Uint8Array;
}

export interface ReadOptions {
  /** From `start` up to `end`, or to the end of the object if that comes first. */
  readonly range?: { readonly start: number; readonly end: number };
  /** Throws `VersionConflict` if the object is now another version, or gone. */
  readonly version?: string;
  readonly signal?: AbortSignal | undefined;
}

export interface WriteOptions {
  /** The version that is replaced, or `null` for none. Throws `VersionConflict` if it is otherwise. */
  readonly replaces?: string | null;
  readonly contentType?: string;
  readonly cacheControl?: string;
  /** Names are lower case. A folder keeps it at the end of the file, which only image viewers are sure to pass over. */
  readonly metadata?: Readonly<Record<string, string>>;
  readonly signal?: AbortSignal | undefined;
}

export interface ListOptions {
  /** Only the keys with no further `/` after the prefix. */
  readonly shallow?: boolean;
  /** Only the keys that sort after this one. */
  readonly after?: string | undefined;
}

/** True only if nothing that it watches has changed since it was posted. */
export type FileWatcher = () => boolean;

/** A folder, or a prefix in a bucket. Keys are relative, with `/` between segments, and never leave it. */
export interface Storage {
  /** The folder's absolute path or the `s3://` URL. It identifies the storage, and is not for clients' eyes. */
  readonly location: string;
  /** Whether a request costs a round trip, so that fewer, larger and parallel reads pay. */
  readonly remote: boolean;
  /** `undefined` if there is no such object. */
  read(key: string, options?: ReadOptions): Promise<StoredObject | undefined>;
  stat(key: string): Promise<ObjectInfo | undefined>;
  /** All or nothing. Resolves to the new version. */
  write(key: string, body: Uint8Array | AsyncIterable<Uint8Array>, options?: WriteOptions): Promise<string>;
  /** The objects whose key starts with `prefix`, in ascending order of key. */
  list(prefix: string, options?: ListOptions): AsyncIterable<ObjectEntry>;
  /** A key that does not exist is no error. */
  delete(keys: readonly string[]): Promise<void>;
  /** Where it is far cheaper than `stat` and `list`: a lookout for some keys, and for new ones in some folders. */
  readonly watch?: ((keys: readonly string[], folders: readonly string[]) => FileWatcher | undefined) | undefined;
}

/** An object is not the version that a read was pinned to, or that a write meant to replace. */
export class VersionConflict extends Error {
  override readonly name: string = "VersionConflict";
  readonly key: string;

  constructor(key: string) {
    super(`${key}: was changed by someone else in the meantime`);
    this.key = key;
  }
}
