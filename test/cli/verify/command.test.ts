// `tilepress verify` as a command: its output and exit codes, against `tilepress serve` and over TLS.

import { execFile } from "node:child_process";
import { expect, onTestFinished, test } from "vitest";
import { createAuthority, hasOpenssl } from "../../support/certificates.ts";
import { folderStores, publish } from "../../support/jobs.ts";
import { CLI, startServe } from "../../support/serve.ts";
import { buildings, townFiles } from "../../support/town.ts";
import { startCdn } from "./cdn.ts";

const files = await townFiles(buildings(8), { outputs: [{ path: "all.png", size: [40, 40] }] });

function verify(args, env = {}) {
  return new Promise((resolve) =>
    execFile(process.execPath, [CLI, "verify", ...args], { env: { ...process.env, ...env } }, (error, stdout, stderr) =>
      resolve({ status: error?.code ?? 0, stdout, stderr }),
    ),
  );
}

async function serve(stores, ...args) {
  const server = await startServe(stores.workspace.location, { args: ["--threads", "1", "--log", "none", ...args] });
  onTestFinished(() => server.stop());
  return server;
}

test("tilepress serve passes, and what has not been published is skipped visibly", async () => {
  const stores = folderStores(files);
  const { url } = await serve(stores);
  const before = await verify([`${url}/`]);
  expect(before.status).toBe(0);
  expect(before.stdout).toMatch(/^skip +output +no output has been made$/m);
  expect(before.stdout).toMatch(/\n19 passed, 0 failed, 3 skipped\n$/);

  await publish(stores, "town");
  const after = await verify([url, "--map", "town", "--json"]);
  const { ok, checks } = JSON.parse(after.stdout);
  expect([after.status, ok, checks.length]).toEqual([0, true, 22]);
  expect(checks.filter(({ result }) => result !== "passed")).toEqual([]);
});

test("a server with the wrong public URL fails, and no part of AWS is named", async () => {
  const { url } = await serve(folderStores(files), "--public-url", "http://127.0.0.1:9");
  const { status, stdout } = await verify([url]);
  expect(status).toBe(1);
  expect(stdout).toMatch(
    /^FAIL +tilejson .* sends clients to http:\/\/127.0.0.1:9\/tiles.*\n.*\n.*TILEPRESS_PUBLIC_URL/m,
  );
  expect(stdout).not.toContain("CloudFront");
});

test("a wrong scheme or path points to the address", async () => {
  const { url } = await serve(folderStores(files));
  const { stdout } = await verify([url.replace("http", "https")]);
  expect(stdout).toMatch(/^FAIL +health +GET \/health: the TLS handshake failed \([\w ]+\)\n +Look at the address/);
  const { checks } = JSON.parse((await verify([`${url}/atlas`, "--json"])).stdout);
  const tried = checks.filter(({ result }) => result !== "skipped");
  expect([...new Set(tried.map(({ parts }) => parts[0]?.part))]).toEqual(["domain"]);
});

test("a server that has stopped is one failure", async () => {
  const server = await serve(folderStores(files));
  await server.stop();
  const { status, stdout } = await verify([server.url]);
  expect(status).toBe(1);
  expect(stdout).toMatch(/^FAIL +health +GET \/health: connect ECONNREFUSED.*\n +Look at the address/);
  expect(stdout).toContain("0 passed, 1 failed, 21 skipped");
});

test.skipIf(!hasOpenssl())("a certificate must be trusted, and be for the host", async () => {
  const authority = createAuthority("Ours");
  const stores = folderStores(files);
  await publish(stores, "town");
  const trusting = { NODE_EXTRA_CA_CERTS: authority.file };
  const url = await startCdn(stores, {}, authority.issue("IP:127.0.0.1"));
  const misnamed = await startCdn(stores, {}, authority.issue("DNS:other.test"));
  expect((await verify([url], trusting)).stdout).toContain("22 passed");
  for (const { stdout } of [await verify([url, "--json"]), await verify([misnamed, "--json"], trusting)]) {
    expect(JSON.parse(stdout).checks[0].parts[0].part).toBe("certificate");
  }
});

test.each([[[]], [["--json"]]])(
  "a server's text sends the terminal no control character, with the flags %j",
  async (flags) => {
    const body = `\u001b[2J\u009b31m\u202e\r\nok    forged${"!".repeat(5000)}`;
    const url = await startCdn(folderStores({}), { respond: () => ({ status: 500, headers: {}, body }) });
    const { stdout } = await verify([url, ...flags]);
    expect(stdout).toContain("\\u001b[2J\\u009b31m\\u202e ok forged");
    expect(stdout).not.toMatch(/[^\P{Cc}\n]|\u202e|!{400}/u);
  },
);

test.each([
  [["127.0.0.1:9"], "http:// or https://"],
  [["http://127.0.0.1:9", "--timeout", "0"], "above 0"],
  [["http://127.0.0.1:9", "--timeout", "1e12"], "from 0 to 3600"],
  [[], "missing required argument"],
])("%j is wrong usage", async (args, message) => {
  const { status, stderr } = await verify(args);
  expect([status, stderr]).toEqual([2, expect.stringContaining(message)]);
});
