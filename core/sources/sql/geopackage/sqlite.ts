// Loads SQLite's official WebAssembly build, and installs a virtual file system (VFS) that reads and writes `Pages`.
// The VFS takes no locks, and creates no files beside the database.
import type { Database, Sqlite3Static } from "@sqlite.org/sqlite-wasm";
import { lazy } from "../../../base/lazy.ts";
import { Pages } from "./pages.ts";

export interface Sqlite extends Pick<Sqlite3Static, "capi" | "wasm"> {
  open(pages: Pages): Database;
}

const VFS = "tilepress";

export const loadSqlite: () => Promise<Sqlite> = lazy(async () => {
  const sqlite = await (await import("@sqlite.org/sqlite-wasm")).default();
  // SQLite's log would print each error that it also throws.
  Object.assign(sqlite.config, { warn() {} });
  let opening: Pages | undefined;
  installFiles(sqlite, () => opening as Pages);
  return {
    capi: sqlite.capi,
    wasm: sqlite.wasm,
    open(pages: Pages) {
      opening = pages;
      return new sqlite.oo1.DB({ filename: "main", flags: "w", vfs: VFS });
    },
  };
});

function installFiles({ capi, wasm, vfs }: Sqlite3Static, mainFile: () => Pages): void {
  const files = new Map<number, { pages: Pages; isTemporary: boolean }>();
  const methods = Object.assign(new capi.sqlite3_io_methods(), { $iVersion: 1 });
  const system = new capi.sqlite3_vfs();
  const fileSize = new capi.sqlite3_file().structInfo.sizeof;
  // The clock and the random numbers come from the default VFS.
  const usual = new capi.sqlite3_vfs(capi.sqlite3_vfs_find(null as never)) as unknown as Record<string, number>;
  const { $xRandomness, $xSleep, $xCurrentTimeInt64 } = usual;
  Object.assign(system, {
    $iVersion: 2,
    $szOsFile: fileSize,
    $mxPathname: 64,
    $xRandomness,
    $xSleep,
    $xCurrentTimeInt64,
  });

  const ok = (): number => capi.SQLITE_OK;
  const answer = (pointer: number, value: number): number => {
    wasm.poke32(pointer, value);
    return ok();
  };
  /** Turns an exception into an error code. Unwinding through SQLite's C code would leak what it had allocated. */
  function on(file: number, work: (pages: Pages) => number | void): number {
    try {
      return work(files.get(file)?.pages as Pages) ?? ok();
    } catch {
      return capi.SQLITE_IOERR;
    }
  }
  const bytesAt = (pointer: number, length: number): Uint8Array => wasm.heap8u().subarray(pointer, pointer + length);

  const io = {
    xRead: (file: number, buffer: number, length: number, offset: bigint) =>
      on(file, (pages) => {
        pages.read(bytesAt(buffer, length), Number(offset));
        return Number(offset) + length > pages.size ? capi.SQLITE_IOERR_SHORT_READ : ok();
      }),
    xWrite: (file: number, buffer: number, length: number, offset: bigint) =>
      on(file, (pages) => pages.write(bytesAt(buffer, length), Number(offset))),
    xTruncate: (file: number, size: bigint) => on(file, (pages) => void (pages.size = Number(size))),
    xFileSize: (file: number, size: number) =>
      on(file, (pages) => void wasm.poke(size, BigInt(pages.size) as never, "i64")),
    xClose: (file: number) =>
      on(file, (pages) => {
        if (files.get(file)?.isTemporary) pages.close();
        files.delete(file);
      }),
    xSync: ok,
    xLock: ok,
    xUnlock: ok,
    xCheckReservedLock: (_: number, result: number) => answer(result, 0),
    xFileControl: () => capi.SQLITE_NOTFOUND,
    xSectorSize: () => 4096,
    xDeviceCharacteristics: () => 0,
  };
  const names = {
    xOpen(_: number, _name: number, file: number, flags: number, granted: number) {
      const isTemporary = (flags & capi.SQLITE_OPEN_MAIN_DB) === 0;
      files.set(file, { pages: isTemporary ? new Pages() : mainFile(), isTemporary });
      // A sqlite3_file starts with the pointer to its methods.
      answer(file, methods.pointer as number);
      return granted ? answer(granted, flags) : ok();
    },
    xDelete: ok,
    xAccess: (_: number, _name: number, _flags: number, result: number) => answer(result, 0),
    xFullPathname(_: number, name: number, length: number, result: number) {
      wasm.cstrncpy(result, name, length);
      return ok();
    },
    xGetLastError: ok,
  };
  vfs.installVfs({
    io: { struct: methods, methods: io as never },
    vfs: { struct: system, methods: names as never, name: VFS },
  });
}
