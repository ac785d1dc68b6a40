// Compares the S3 requests that are made without the AWS SDK with those that the SDK makes.

import { once } from "node:events";
import { createServer } from "node:http";
import { GetObjectCommand, S3Client } from "@aws-sdk/client-s3";
import fc from "fast-check";
import { afterAll, afterEach, beforeAll, expect, it, vi } from "vitest";
import { openStorage } from "../../core/storage/open.ts";
import { addressOf } from "../../core/storage/s3/direct.ts";

const credentials = { accessKeyId: "id", secretAccessKey: "se/cret", sessionToken: "to+ken" };
const LISTING = `<ListBucketResult><Contents><Key>a &amp;lt; &#x1F600;&#233;</Key><ETag>&quot;7&quot;</ETag><Size>3</Size>
<LastModified>2020-01-02T03:04:05.000Z</LastModified></Contents></ListBucketResult>`;

let seen = [];
let refusals = [];
const server = createServer(async (request, response) => {
  seen.push({ request, body: Buffer.concat(await request.toArray()) });
  const [status, body] = refusals.shift() ?? [200, request.url.includes("list-type") ? LISTING : ""];
  response.writeHead(status, { etag: '"7"', "content-length": Buffer.byteLength(body) }).end(body);
});

function openBucket() {
  vi.stubEnv("AWS_ENDPOINT_URL_S3", `http://127.0.0.1:${server.address().port}`);
  vi.stubEnv("AWS_ACCESS_KEY_ID", credentials.accessKeyId);
  vi.stubEnv("AWS_SECRET_ACCESS_KEY", credentials.secretAccessKey);
  vi.stubEnv("AWS_SESSION_TOKEN", credentials.sessionToken);
  seen = [];
  return openStorage("s3://maps");
}

const isFromSdk = ({ request }) => "amz-sdk-request" in request.headers;

beforeAll(() => once(server.listen(0, "127.0.0.1"), "listening"));
afterEach(() => vi.unstubAllEnvs());
afterAll(() => server.close().closeAllConnections());

it("signs every request as the SDK's signer does", async () => {
  const signer = await new S3Client({ region: "us-east-1", credentials }).config.signer();
  const names = fc.string({ unit: fc.constantFrom(..."aZ9 +%&=?#!'()*~._-:;@é😀"), maxLength: 8 });
  const property = fc.asyncProperty(names, names, async (folder, name) => {
    const storage = openBucket();
    const key = `x${folder}/x${name}`;
    await storage.read(key, { range: { start: 1, end: 5 }, version: "7" });
    await storage.stat(key);
    await storage.write(key, Buffer.from(key), {
      replaces: null,
      metadata: { name },
      cacheControl: "a,  b",
      contentType: "c;  d",
    });
    await Array.fromAsync(storage.list(key, { shallow: true, after: name }));
    expect(seen.map(isFromSdk)).toEqual([false, false, false, false]);
    expect(decodeURIComponent(seen[0].request.url)).toBe(`/maps/${key}`);
    for (const { request, body } of seen) {
      const {
        authorization,
        connection: _,
        "x-amz-content-sha256": _hash,
        "x-amz-date": time,
        ...headers
      } = request.headers;
      const { pathname: path, searchParams } = new URL(request.url, "http://bucket.test");
      const signingDate = new Date(time.replace(/(....)(..)(..T..)(..)/, "$1-$2-$3:$4:"));
      const unsigned = { method: request.method, path, query: Object.fromEntries(searchParams), headers, body };
      expect(authorization).toBe((await signer.sign(unsigned, { signingDate })).headers.authorization);
    }
    expect(seen[0].request.url).toBe((await addressedBySdk("maps", "us-east-1", key)).path.replace(/^/, "/maps"));
  });
  await fc.assert(property, { seed: 1, numRuns: 25 });
});

/** The request that the SDK would send, caught before it leaves. */
async function addressedBySdk(Bucket, region, Key) {
  const requestHandler = { handle: (request) => Promise.reject(Object.assign(new Error("caught"), { request })) };
  const client = new S3Client({
    region,
    credentials,
    requestHandler,
    maxAttempts: 1,
    ignoreConfiguredEndpointUrls: true,
  });
  return (await client.send(new GetObjectCommand({ Bucket, Key })).catch((error) => error)).request;
}

it.each([
  ["maps", "eu-central-1"],
  ["maps", "us-east-1"],
  ["maps.example.org", "ap-southeast-2"],
])("on Lambda, finds %s in %s where the SDK does", async (bucket, region) => {
  expect(addressOf(bucket, region)).toBeUndefined();
  vi.stubEnv("AWS_LAMBDA_FUNCTION_NAME", "tile");
  const { protocol, hostname, path } = await addressedBySdk(bucket, region, "key");
  expect(`${addressOf(bucket, region)}key`).toBe(`${protocol}//${hostname}${path}`);
  expect(addressOf(bucket, "cn-north-1")).toBeUndefined();
});

it.each([
  ["https://s3.example.org:9000", "", "https://s3.example.org:9000/maps/"],
  ["https://s3.example.org:9000/", "true", "https://maps.s3.example.org:9000/"],
  ["http://127.0.0.1:9000", "true", "http://127.0.0.1:9000/maps/"],
])("at %s with virtual hosting set to %j, finds a bucket at %s", (endpoint, setting, address) => {
  vi.stubEnv("TILEPRESS_S3_VIRTUAL_HOSTING", setting);
  expect(addressOf("maps", "us-east-1", endpoint).href).toBe(address);
});

it("reads escaped keys in a listing, and asks again for one that is incomplete", async () => {
  refusals = [[200, LISTING.slice(0, 40)]];
  const entries = await Array.fromAsync(openBucket().list(""));
  expect(entries).toEqual([{ key: "a &lt; 😀é", version: "7", size: 3, modified: Date.UTC(2020, 0, 2, 3, 4, 5) }]);
});

it.each([
  [301, "PermanentRedirect"],
  [403, "SignatureDoesNotMatch"],
  [403, "RequestTimeTooSkewed"],
])("leaves the bucket to the SDK after a %i %s", async (status, code) => {
  const storage = openBucket();
  refusals = [[status, `<Error><Code>${code}</Code></Error>`]];
  expect((await storage.read("a")).version).toBe("7");
  await storage.stat("a");
  expect(seen.map(isFromSdk)).toEqual([false, true, true]);
});
