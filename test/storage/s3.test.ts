// The behaviour that only a bucket has: retries, pages and multipart uploads, with and without the AWS SDK.

import { randomBytes } from "node:crypto";
import { ListMultipartUploadsCommand } from "@aws-sdk/client-s3";
import { afterAll, beforeAll, beforeEach, describe, expect, it, vi } from "vitest";
import { openStorage } from "../../core/storage/open.ts";
import { VersionConflict } from "../../core/storage/storage.ts";
import { startAws } from "../support/aws.ts";
import { scratchFolder } from "../support/scratch.ts";

let aws;
let storage;
beforeEach(() => aws.proxy.reset());

function failInTurn(...faults) {
  aws.proxy.intercept = () => faults.shift();
}

async function* chunksOf(bytes) {
  for (let start = 0; start < bytes.length; start += 999_983) yield bytes.subarray(start, start + 999_983);
}

describe.each(["keys in the environment", "a profile, through the SDK"])("with %s", (access) => {
  beforeAll(async () => {
    aws = await startAws();
    if (access.includes("profile")) {
      const folder = scratchFolder({ credentials: "[maps]\naws_access_key_id=test\naws_secret_access_key=test\n" });
      vi.stubEnv("AWS_SHARED_CREDENTIALS_FILE", `${folder}/credentials`).stubEnv("AWS_PROFILE", "maps");
      vi.stubEnv("AWS_ACCESS_KEY_ID", undefined);
    }
    storage = openStorage(await aws.createBucket("maps", { digits: "0123456789", "folder/": "", "folder/a\\b": "" }));
  });
  afterAll(() => {
    vi.unstubAllEnvs();
    return aws.stop();
  });

  it("reads a range with one request for just those bytes", async () => {
    await storage.read("digits", { range: { start: 2, end: 5 } });
    expect(aws.proxy.requests).toMatchObject([{ method: "GET", range: "bytes=2-4", bytes: 3 }]);
  });

  it("reads through errors, throttling and a body that breaks off", async () => {
    failInTurn("error", "throttle", "cut", "lost");
    expect(Buffer.from((await storage.read("digits")).bytes).toString()).toBe("0123456789");
    expect(aws.proxy.requests).toHaveLength(5);
  });

  it("recognises that a conditional write succeeded although its response was lost", async () => {
    failInTurn("conflict", "lost");
    const version = await storage.write("once", Uint8Array.of(1), { replaces: null });
    expect(aws.proxy.requests.map(({ status }) => status)).toEqual([409, 0, 412, 200]);
    expect((await storage.stat("once")).version).toBe(version);
  });

  it("stops trying when it is aborted", async () => {
    aws.proxy.intercept = () => "throttle";
    await expect(storage.read("digits", { signal: AbortSignal.timeout(60) })).rejects.toMatchObject({
      name: "TimeoutError",
    });
  });

  it("does not take a refusal or a missing bucket for a missing object", async () => {
    failInTurn("denied", "denied");
    await expect(storage.stat("digits")).rejects.toThrow("s3://maps/digits: access denied");
    aws.proxy.reset();
    await expect(openStorage("s3://no-such/x").read("a")).rejects.toThrow("s3://no-such: there is no such bucket");
  });

  it("uploads a large stream in parts, on condition, and leaves no parts behind", async () => {
    const bytes = randomBytes(17 << 20);
    failInTurn(undefined, "throttle");
    const version = await storage.write("large", chunksOf(bytes), { replaces: null, metadata: { a: "b" } });
    await expect(storage.write("large", bytes.subarray(0, 8 << 20), { replaces: null })).rejects.toThrow(
      VersionConflict,
    );
    const stored = await storage.read("large", { version });
    expect([bytes.equals(stored.bytes), stored.metadata]).toEqual([true, { a: "b" }]);
    expect((await aws.s3.send(new ListMultipartUploadsCommand({ Bucket: "maps" }))).Uploads ?? []).toEqual([]);
  });

  it("lists and deletes more than a page, and lists no key that could not be read", async () => {
    const keys = Array.from({ length: 1001 }, (_, i) => `folder/${String(i).padStart(4, "0")}`);
    await aws.createBucket("maps", Object.fromEntries(keys.map((key) => [key, "x"])));
    expect((await Array.fromAsync(storage.list("folder/"))).map(({ key }) => key)).toEqual(keys);
    await storage.delete(keys);
    expect(await Array.fromAsync(storage.list("folder/"))).toEqual([]);
    expect(aws.proxy.requests.map(({ method }) => method)).toEqual(["GET", "GET", "POST", "POST", "GET"]);
  });
});
