// The behaviour that only a folder has: links, locks, trailers and file versions.

import { execFile, spawnSync } from "node:child_process";
import * as fs from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";
import { createCanvas } from "@napi-rs/canvas";
import { describe, expect, it } from "vitest";
import { resolveKey } from "../../core/storage/keys.ts";
import { openStorage } from "../../core/storage/open.ts";
import { VersionConflict } from "../../core/storage/storage.ts";
import { decode } from "../support/pictures.ts";
import { scratchFolder } from "../support/scratch.ts";

const OPEN = new URL("../../core/storage/open.ts", import.meta.url).href;
const program = (folder, body) => [
  "--input-type=module",
  "-e",
  `const storage = (await import("${OPEN}")).openStorage(${JSON.stringify(folder)}); ${body}`,
];
const keysOf = async (storage) => (await Array.fromAsync(storage.list(""))).map((entry) => entry.key);

describe("a folder", () => {
  it("leaves an image with metadata readable, and keeps the metadata through a copy", async () => {
    const [folder, copy] = [scratchFolder(), scratchFolder()];
    await openStorage(folder).write("a.png", createCanvas(3, 2).toBuffer("image/png"), { metadata: { revision: "1" } });
    expect(await decode(fs.readFileSync(join(folder, "a.png")))).toMatchObject({ width: 3, height: 2 });
    fs.cpSync(folder, copy, { recursive: true });
    expect((await openStorage(copy).stat("a.png")).metadata).toEqual({ revision: "1" });
  });

  it("gives each of many quick rewrites a version of its own", async () => {
    const storage = openStorage(scratchFolder());
    const versions = new Set();
    for (let i = 0; i < 200; i++) versions.add(await storage.write("a", Uint8Array.of(i)));
    expect(versions.size).toBe(200);
  });

  it("sees a rewrite in place, and does not count a new hard link as a change", async () => {
    const folder = scratchFolder({ a: "one" });
    fs.utimesSync(join(folder, "a"), 1, 1);
    const storage = openStorage(folder);
    const { version } = await storage.stat("a");
    fs.linkSync(join(folder, "a"), join(folder, "b"));
    expect((await storage.stat("a")).version).toBe(version);
    fs.writeFileSync(join(folder, "a"), "two");
    await expect(storage.read("a", { version })).rejects.toThrow(VersionConflict);
  });

  it("follows links inside the root, and none that leave it", async () => {
    const outer = scratchFolder({ "root/a": "inside", "root-private/a": "outside" });
    fs.symlinkSync("root", join(outer, "alias"));
    fs.symlinkSync("a", join(outer, "root/same"));
    fs.symlinkSync(".", join(outer, "root/loop"));
    fs.symlinkSync("../root-private/a", join(outer, "root/file"));
    fs.symlinkSync("../root-private", join(outer, "root/folder"));
    const storage = openStorage(join(outer, "alias"));
    expect((await storage.read("same")).size).toBe(6);
    expect(await keysOf(storage)).toEqual(["a", "same"]);
    const results = await Promise.allSettled([
      storage.read("file"),
      storage.stat("folder/a"),
      storage.write("file", Uint8Array.of(1)),
      storage.write("folder/new/b", Uint8Array.of(1)),
      storage.delete(["folder/a"]),
      Array.fromAsync(storage.list("folder/")),
    ]);
    for (const { reason } of results) expect(reason.message).toMatch(/^f\S+: .*leaves the workspace$/);
    expect(fs.readdirSync(join(outer, "root-private"))).toEqual(["a"]);
  });

  it("loses no update among processes that write conditionally", async () => {
    const folder = scratchFolder({ count: "0" });
    const increments = `
      for (let done = 0; done < 100; ) {
        const { bytes, version } = await storage.read("count");
        const next = Buffer.from(String(Number(Buffer.from(bytes)) + 1));
        await storage.write("count", next, { replaces: version }).then(() => done++, (error) => {
          if (error.name !== "VersionConflict") throw error;
        });
      }`;
    await Promise.all([1, 2, 3].map(() => promisify(execFile)(process.execPath, program(folder, increments))));
    expect(fs.readFileSync(join(folder, "count"), "utf8")).toBe("300");
    expect(fs.readdirSync(folder)).toEqual(["count"]);
  });

  it("recovers from a writer that is killed while it holds the lock", async () => {
    const folder = scratchFolder({ a: "old" });
    const storage = openStorage(folder);
    const { version } = await storage.stat("a");
    const dieBeforeCommit = `
      (await import("node:fs")).default.chmodSync = () => process.kill(process.pid, "SIGKILL");
      (await import("node:module")).syncBuiltinESMExports();
      await storage.write("a", Buffer.from("lost"), { replaces: "${version}" });`;
    expect(spawnSync(process.execPath, program(folder, dieBeforeCommit)).signal).toBe("SIGKILL");
    expect(fs.readdirSync(folder)).toHaveLength(2);
    expect(await keysOf(storage)).toEqual(["a"]);
    await storage.write("a", Buffer.from("new"), { replaces: version });
    expect(fs.readFileSync(join(folder, "a"), "utf8")).toBe("new");
    expect(fs.readdirSync(folder)).toEqual(["a"]);
  });

  it("prunes the folders that a deletion empties", async () => {
    const folder = scratchFolder({ "a/b/c": "x" });
    await openStorage(folder).delete(["a/b/c"]);
    expect(fs.readdirSync(folder)).toEqual([]);
  });

  it.skipIf(process.platform !== "linux")("closes every file that it opens", async () => {
    const storage = openStorage(scratchFolder({ "a/b": "x" }));
    const before = fs.readdirSync("/proc/self/fd").length;
    for (let i = 0; i < 50; i++) {
      const failing = [storage.read("a/b", { version: "other" }), storage.write("a", Uint8Array.of(1))];
      await Promise.allSettled([storage.read("a/b"), storage.read("a"), ...failing]);
    }
    expect(fs.readdirSync("/proc/self/fd").length).toBeLessThanOrEqual(before);
  });
});

describe("resolveKey", () => {
  it.each([
    ["", "./data//a.fgb", "data/a.fgb"],
    ["styles", "../icons/a.svg", "icons/a.svg"],
    ["styles/", "icons\\a.svg", "styles/icons/a.svg"],
  ])("resolves %j and %j", (base, path, key) => expect(resolveKey(base, path)).toBe(key));

  it.each(["../../a", "..\\..\\a", "/etc/a", "C:\\a", "https://example.com/a", "file:a", "..", "a\0"])(
    "refuses %j",
    (path) => expect(() => resolveKey("styles", path)).toThrow(/workspace/),
  );
});
