// The behaviour that every `Storage` must have, tested on folders and on buckets.

import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { openStorage, within } from "../../core/storage/open.ts";
import { VersionConflict } from "../../core/storage/storage.ts";
import { startAws } from "../support/aws.ts";
import { scratchFolder } from "../support/scratch.ts";

let aws;
let count = 0;
beforeAll(async () => (aws = await startAws()));
afterAll(() => aws.stop());

const bytes = (text) => new TextEncoder().encode(text);
const text = (stored) => new TextDecoder().decode(stored.bytes);
const keysOf = async (entries) => (await Array.fromAsync(entries)).map((entry) => entry.key);

describe.each([
  ["a folder", async () => openStorage(scratchFolder())],
  ["part of a folder", async () => within(openStorage(scratchFolder({ "beside.txt": "x" })), "deep/er/")],
  ["a bucket", async () => openStorage(await aws.createBucket(`bucket-${count++}`))],
  ["a prefix", async () => openStorage(`${await aws.createBucket(`bucket-${count++}`, { mapsx: "x" })}/maps/`)],
])("%s", (_, open) => {
  it("reads back what was written, with its metadata", async () => {
    const storage = await open();
    const key = "Zürich & co/a+b %20?#.png";
    const metadata = { revision: "r1", note: " 100% Zürich\n" };
    const version = await storage.write(key, bytes("hello"), { metadata });
    const described = { key, version, size: 5, metadata, modified: expect.closeTo(Date.now(), -4) };
    expect(await storage.stat(key)).toEqual(described);
    expect(await storage.read(key)).toEqual({ ...described, bytes: bytes("hello") });
    expect(await Array.fromAsync(storage.list(""))).toMatchObject([{ key, version, size: 5 }]);
    await storage.write(key, bytes(""));
    expect(await storage.read(key)).toEqual(expect.objectContaining({ size: 0, metadata: {} }));
  });

  it("finds no object at a missing key, at a folder or below a file", async () => {
    const storage = await open();
    await storage.write("a/b", bytes("x"));
    for (const key of ["missing", "a", "a/b/c"]) {
      expect([await storage.stat(key), await storage.read(key)]).toEqual([undefined, undefined]);
    }
  });

  it.each([
    [3, 6, "345"],
    [7, 100, "789"],
    [7, Infinity, "789"],
    [4, 4, ""],
    [10, 20, ""],
    [50, 60, ""],
  ])("reads the range %d to %d, aligned", async (start, end, expected) => {
    const storage = await open();
    const version = await storage.write("digits", bytes("0123456789"), { metadata: { a: "b" } });
    const stored = await storage.read("digits", { range: { start, end }, version });
    expect([text(stored), stored.size, stored.bytes.byteOffset % 8]).toEqual([expected, 10, 0]);
  });

  it("refuses a read pinned to a version that was replaced or deleted", async () => {
    const storage = await open();
    const version = await storage.write("a", bytes("one"));
    await storage.write("a", bytes("two"));
    await expect(storage.read("a", { version })).rejects.toEqual(new VersionConflict("a"));
    await expect(storage.read("a", { version, range: { start: 9, end: 10 } })).rejects.toThrow(VersionConflict);
    await storage.delete(["a"]);
    await expect(storage.read("a", { version })).rejects.toThrow(VersionConflict);
  });

  it("lets exactly one of several conditional writes win", async () => {
    const storage = await open();
    let replaces = null;
    for (const round of ["create", "replace"]) {
      const bodies = [0, 1, 2, 3].map((writer) => `${round} ${writer}`);
      const results = await Promise.allSettled(bodies.map((body) => storage.write("a", bytes(body), { replaces })));
      expect(results.filter(({ reason }) => reason instanceof VersionConflict)).toHaveLength(3);
      const winner = results.findIndex(({ status }) => status === "fulfilled");
      replaces = results[winner].value;
      expect(text(await storage.read("a", { version: replaces }))).toBe(bodies[winner]);
    }
    await expect(storage.write("gone", bytes("x"), { replaces })).rejects.toThrow(VersionConflict);
    expect(await keysOf(storage.list(""))).toEqual(["a"]);
  });

  it("keeps the old object when a stream fails or is aborted", async () => {
    const storage = await open();
    await storage.write("a", bytes("old"));
    const controller = new AbortController();
    async function* stream(interrupt) {
      yield bytes("new");
      interrupt();
    }
    const failing = stream(() => JSON.parse("{"));
    await expect(storage.write("a", failing)).rejects.toThrow(SyntaxError);
    const aborted = stream(() => controller.abort(new Error("enough")));
    await expect(storage.write("a", aborted, { signal: controller.signal })).rejects.toThrow("enough");
    await expect(storage.read("a", { signal: controller.signal })).rejects.toThrow("enough");
    expect(text(await storage.read("a"))).toBe("old");
  });

  it("lists by prefix in key order, and deletes", async () => {
    const storage = await open();
    const keys = ["a.txt", "a/b/c", "a/d", "ab", "z"];
    for (const key of keys.toReversed()) await storage.write(key, bytes(key));
    expect(await keysOf(storage.list(""))).toEqual(keys);
    expect(await keysOf(storage.list("a"))).toEqual(keys.slice(0, 4));
    expect(await keysOf(storage.list("a/"))).toEqual(["a/b/c", "a/d"]);
    expect(await keysOf(storage.list("a/", { shallow: true }))).toEqual(["a/d"]);
    expect(await keysOf(storage.list("", { shallow: true }))).toEqual(["a.txt", "ab", "z"]);
    expect(await keysOf(storage.list("", { after: "a/b/c" }))).toEqual(["a/d", "ab", "z"]);
    expect(await keysOf(storage.list("a/", { after: "a/b/b" }))).toEqual(["a/b/c", "a/d"]);
    expect(await keysOf(storage.list("nothing/"))).toEqual([]);
    await storage.delete([]);
    await storage.delete(["a/b/c", "z", "never/there"]);
    expect(await keysOf(storage.list(""))).toEqual(["a.txt", "a/d", "ab"]);
  });

  it.each(["../x", "a/../../x", "/etc/x", "a//b", "./a", "a\\..\\b", "a\0", "a\ud800", "é".repeat(513)])(
    "refuses the key %j",
    async (key) => {
      const storage = await open();
      const calls = [storage.read(key), storage.stat(key), storage.write(key, bytes("x")), storage.delete([key])];
      for (const { reason } of await Promise.allSettled([...calls, keysOf(storage.list(key))])) {
        expect(reason.name).toBe("InputError");
      }
    },
  );
});
