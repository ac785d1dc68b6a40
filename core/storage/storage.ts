// The interface through which all of tilepress reads and writes bytes, whether they are in a folder or in a bucket. It
// follows S3: ranged reads, reads pinned to a version, conditional writes, listing and deletion.

/** An object as a listing shows it. */
export interface ObjectEntry {
  readonly key: string;
  /** The ETag, or an equivalent for a file. It changes whenever the content does. */
  readonly version: string;
  /** The size of the whole object in bytes, even after a ranged read. */
  readonly size: number;
  /** Milliseconds since 1970. S3 reports whole seconds, and for a multipart upload the time at which it began. */
  readonly modified: number;
}

export interface ObjectInfo extends ObjectEntry {
  readonly metadata: Readonly<Record<string, string>>;
}

export interface StoredObject extends ObjectInfo {
  /** The bytes start at a multiple of 8 in their buffer, so that doubles can be viewed in place. */
  readonly bytes: Uint8Array;
}

export interface ReadOptions {
  /** Reads from `start` up to but not including `end`, or to the end of the object if that comes first. */
  readonly range?: { readonly start: number; readonly end: number };
  /** Pins the read to this version. It throws `VersionConflict` if the object has been replaced or deleted. */
  readonly version?: string;
  readonly signal?: AbortSignal | undefined;
}

export interface WriteOptions {
  /**
   * Makes the write conditional. It throws `VersionConflict` unless the object has this version or, for `null`, does
   * not exist.
   */
  readonly replaces?: string | null;
  readonly contentType?: string;
  readonly cacheControl?: string;
  /**
   * Names must be lower case. A folder appends the metadata to the file, so use it only for files that are read through
   * this interface, or for images, whose viewers ignore trailing bytes.
   */
  readonly metadata?: Readonly<Record<string, string>>;
  readonly signal?: AbortSignal | undefined;
}

export interface ListOptions {
  /** Lists only the keys with no further `/` after the prefix. */
  readonly shallow?: boolean;
  /** Lists only the keys that sort after this key. */
  readonly after?: string | undefined;
}

/** Returns true only if none of the watched files and folders has changed since the watcher was created. */
export type FileWatcher = () => boolean;

/** A folder, or a prefix in a bucket. Keys are relative, with `/` between segments, and never leave it. */
export interface Storage {
  /** The folder's absolute path or the `s3://` URL. It identifies the storage, and must not be shown to clients. */
  readonly location: string;
  /** Whether a request costs a network round trip, so that reads should be few, large and parallel. */
  readonly remote: boolean;
  /** Resolves to undefined if there is no such object, as `stat` does. */
  read(key: string, options?: ReadOptions): Promise<StoredObject | undefined>;
  stat(key: string): Promise<ObjectInfo | undefined>;
  /** Writes the object atomically, and resolves to its new version. */
  write(key: string, body: Uint8Array | AsyncIterable<Uint8Array>, options?: WriteOptions): Promise<string>;
  /** Lists the objects whose key starts with `prefix`, in ascending order of key. */
  list(prefix: string, options?: ListOptions): AsyncIterable<ObjectEntry>;
  /** Deletes objects. Keys that do not exist are ignored. */
  delete(keys: readonly string[]): Promise<void>;
  /**
   * Creates a watcher for changes to `keys` and for new keys in `folders`, or returns undefined if a change could be
   * missed. A storage has this method only if it is far cheaper than `stat` and `list`.
   */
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
