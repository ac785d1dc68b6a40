// Opens a GeoPackage in a folder or a bucket as a database. Each transaction reads the version of the file that is
// current when it begins. A commit writes the whole file again, on condition that this version is still current.
import { InputError } from "../../../base/errors.ts";
import type { ObjectEntry, Storage } from "../../../storage/storage.ts";
import type { OpenOptions } from "../../open.ts";
import type { FileReference } from "../../reference.ts";
import { statSourceFiles } from "../../source-files.ts";
import type { TableLocation } from "../open.ts";
import type { Database } from "../session.ts";
import { openOriginal, Pages, type OriginalFile } from "./pages.ts";
import { createSqliteSession } from "./session.ts";
import { loadSqlite } from "./sqlite.ts";

const UNSAVED = "another program has changes to it in its -wal or -journal file";

/** One version of the file, with a reference count. */
interface SharedFile {
  readonly version: string;
  readonly original: Promise<OriginalFile>;
  users: number;
}

export async function openGeoPackage(
  storage: Storage,
  reference: string,
  { key, member }: FileReference,
  { options }: OpenOptions,
): Promise<TableLocation> {
  const { version } = await statSourceFiles(storage, reference, options);
  const message = `${UNSAVED}, which are not read: close that program`;
  const warnings = (await isInUse(storage, key)) ? [{ file: key, message }] : [];
  return { database: fileDatabase(storage, key), table: member, version, warnings };
}

function fileDatabase(storage: Storage, key: string): Database {
  /** A file that was downloaded from a bucket is kept for the next transaction. */
  let kept: SharedFile | undefined;

  async function release(shared: SharedFile | undefined): Promise<void> {
    if (shared && --shared.users === 0)
      await shared.original.then(
        (original) => original.close(),
        () => undefined,
      );
  }
  function keep(shared: SharedFile | undefined): Promise<void> {
    const before = kept;
    kept = shared;
    if (shared) shared.users++;
    return release(before);
  }
  function acquire(entry: ObjectEntry, signal: AbortSignal | undefined): SharedFile {
    if (kept?.version === entry.version) return Object.assign(kept, { users: kept.users + 1 });
    const shared = { version: entry.version, original: openOriginal(storage, entry, signal), users: 1 };
    if (storage.remote) void keep(shared);
    return shared;
  }
  async function checkUnused(): Promise<void> {
    if (await isInUse(storage, key)) throw new InputError(`${UNSAVED}: close it first`, { fault: "conflict" });
  }

  return {
    async begin(access, signal) {
      const [entry, sqlite] = await Promise.all([storage.stat(key), loadSqlite()]);
      if (!entry) throw new InputError("the file was not found", { fault: "missing" });
      if (access === "write") await checkUnused();
      const shared = acquire(entry, signal);
      try {
        const original = await shared.original;
        const pages = new Pages(original);
        async function finish(isCommitted: boolean): Promise<void> {
          try {
            if (!isCommitted || !pages.isChanged) return;
            await checkUnused();
            await storage.write(key, pages.content(), { replaces: shared.version });
          } finally {
            pages.close();
            await release(shared);
          }
        }
        return createSqliteSession(sqlite, pages, { access, signal, verify: original.verify, finish });
      } catch (error) {
        if (kept === shared) await keep(undefined);
        await release(shared);
        throw error;
      }
    },
    close: () => keep(undefined),
  };
}

async function isInUse(storage: Storage, key: string): Promise<boolean> {
  const companions = await Promise.all(["-wal", "-journal"].map((ending) => storage.stat(key + ending)));
  return companions.some((entry) => entry !== undefined && entry.size > 0);
}
