// A model of the deployed stack whose steps can each be broken, to test the diagnoses of `tilepress verify`. It runs in
// the test's process and needs no other program. The stand-in in test/deployed does another job: it takes its behaviour
// from the stack's real settings, to test those.

import { once } from "node:events";
import { createServer } from "node:http";
import { createServer as createSecureServer } from "node:https";
import { extname } from "node:path";
import { gzipSync } from "node:zlib";
import { onTestFinished } from "vitest";
import { createApp } from "../../../functions/http/app.ts";

const TYPES = { ".png": "image/png", ".svg": "image/svg+xml" };
const CORS = {
  "access-control-allow-origin": "*",
  "access-control-allow-methods": "GET,HEAD",
  "access-control-allow-headers": "*",
};

export const s3Error = (status, code, message = code) => ({
  status,
  headers: { "content-type": "application/xml" },
  body: `<?xml version="1.0"?>\n<Error><Code>${code}</Code><Message>${message}</Message><RequestId>R1</RequestId></Error>`,
});

export const lambdaError = (status, type, Message) => ({
  status,
  headers: { "content-type": "application/json", "x-amzn-errortype": type },
  body: JSON.stringify({ Message }),
});

export const cloudFrontPage = (status, words) => ({
  status,
  headers: { "content-type": "text/html" },
  body: `<HTML><HEAD><TITLE>ERROR</TITLE></HEAD><BODY><H1>${status} ERROR</H1><H2>The request could not be satisfied.</H2>
${words}\nWe can't connect to the server for this app or website at this time.</BODY></HTML>`,
});

/**
 * Starts the model for one test, over the real application and the tile cache of `stores`. `changes` replaces any of
 * its steps. Each replacement is called with the usual step, and then with that step's arguments.
 */
export async function startCdn(stores, changes = {}, tls = undefined) {
  const app = createApp({ stores, log() {} });
  const cache = new Map();
  const usual = {
    async respond(request) {
      const key = steps.cacheKey(request);
      const cached = request.method === "GET" ? cache.get(key) : undefined;
      const response = cached ?? (await steps.route(request));
      if (request.method === "GET" && response.status === 200) cache.set(key, response);
      const headers = { ...response.headers, "x-cache": `${cached ? "Hit" : "Miss"} from cloudfront` };
      return { ...response, headers: steps.isStored(request) ? steps.addHeaders(headers, request) : headers };
    },
    cacheKey: ({ path, query, headers }) => `${path}?${query} ${headers["accept-encoding"]}`,
    isStored: ({ path }) => /^\/(tiles\/.*\/|outputs\/)/.test(path),
    async route(request) {
      if (!steps.isStored(request)) return steps.invoke(steps.rewrite(request));
      if (request.method === "OPTIONS") return steps.preflight(request);
      const stored = await steps.readBucket(request);
      return steps.failsOver(request, stored) ? steps.invoke(request) : stored;
    },
    failsOver: ({ path }, { status }) => path.startsWith("/tiles/") && status === 403,
    rewrite: (request) => ({
      ...request,
      query: request.query.replaceAll("+", "%20").replace(/[[\]|]/g, encodeURIComponent),
      headers: { ...request.headers, "x-forwarded-host": request.headers.host },
    }),
    async invoke(request) {
      if (/[[\]|]/.test(request.query)) return lambdaError(400, "InvalidQueryStringException", null);
      const headers = { ...request.headers, host: "abc.lambda-url.test", "x-forwarded-proto": tls ? "https" : "http" };
      return app({ ...request, id: "r1", headers }, new AbortController().signal);
    },
    async readBucket({ path }) {
      const stored = await stores.derived.read(decodeURIComponent(path.slice(1))).catch(() => undefined);
      if (!stored) return s3Error(403, "AccessDenied");
      return {
        status: 200,
        headers: { "content-type": TYPES[extname(path)] ?? "application/json" },
        body: stored.bytes,
      };
    },
    preflight: () => ({ status: 200, headers: {}, body: "" }),
    addHeaders: (headers, request) => ({
      "x-tilepress-cache": "hit",
      ...headers,
      ...(request.headers.origin && CORS),
      "server-timing": [headers["server-timing"] ?? [], "cdn-upstream-fbl;dur=9,cdn-cache-miss"].flat().join(","),
    }),
  };
  const steps = Object.fromEntries(
    Object.entries(usual).map(([name, step]) => [name, changes[name]?.bind(undefined, step) ?? step]),
  );

  async function listener({ method, url, headers }, outgoing) {
    const [path, query = ""] = url.split(/\?(.*)/s);
    const response = await steps.respond({ method, path, query, headers });
    const { "content-length": _, ...kept } = response.headers;
    const compresses = headers["accept-encoding"] === "gzip" && /xml|json/.test(kept["content-type"]);
    outgoing.writeHead(response.status, {
      ...kept,
      "x-amz-cf-id": "c1",
      ...(compresses && { "content-encoding": "gzip" }),
    });
    outgoing.end(compresses ? gzipSync(response.body) : response.body);
  }
  const server = tls ? createSecureServer(tls, listener) : createServer(listener);
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => {
    server.closeAllConnections();
    return once(server.close(), "close");
  });
  return `${tls ? "https" : "http"}://127.0.0.1:${server.address().port}`;
}
