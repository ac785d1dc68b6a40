// Sends S3 requests with `node:http` and our own signer. Loading the AWS SDK takes longer than drawing a first tile,
// and sending a tile's requests through it takes longer than drawing a later one.

import * as http from "node:http";
import { createKeepAliveAgent } from "./agent.ts";
import { IDLE_TIMEOUT_MS, usesPathStyle, type Requests } from "./requests.ts";
import { METADATA_PREFIX, objectHeadersOf, readError, readListPage } from "./responses.ts";
import { escapeUri, signedHeaders, type Account } from "./signature.ts";

type Fields = Readonly<Record<string, string | undefined>>;

interface Call {
  readonly method: string;
  readonly key?: string;
  readonly query?: Fields;
  readonly headers?: Fields;
  readonly body?: Uint8Array;
  readonly signal?: AbortSignal | undefined;
}

/** If any of these is set, only the SDK can work out the endpoint and the credentials. */
const SDK_SETTINGS = ["AWS_PROFILE", "AWS_USE_FIPS_ENDPOINT", "AWS_USE_DUALSTACK_ENDPOINT"];
/** Matches the regions whose endpoints are under amazonaws.com. */
const COMMERCIAL_REGION = /^(us|eu|ap|sa|ca|me|af|il|mx)-[a-z]+-\d+$/;

const agents = new Map<string, http.Agent>();

/** Returns undefined unless environment variables give the region, credentials and endpoint, as they do on Lambda. */
export function directRequests(bucket: string, endpoint: string | undefined): Requests | undefined {
  const account = accountInEnvironment();
  const base = account && addressOf(bucket, account.region, endpoint);
  if (!account || !base) return undefined;
  const send = (call: Call): Promise<http.IncomingMessage> => sendSigned(base, account, call);
  return {
    async get({ Key: key, Range, IfMatch }, signal) {
      const Body = await send({ method: "GET", key, headers: { range: Range, "if-match": IfMatch }, signal });
      return { ...objectHeadersOf(Body), Body };
    },
    head: async ({ Key: key }) => objectHeadersOf((await send({ method: "HEAD", key })).resume()),
    async put({ Key: key, Body: body, Metadata = {}, ...options }, signal) {
      const headers = {
        ...Object.fromEntries(Object.entries(Metadata).map(([name, value]) => [METADATA_PREFIX + name, value])),
        "content-length": String(body.length),
        "content-type": options.ContentType ?? "application/octet-stream",
        "cache-control": options.CacheControl,
        "if-match": options.IfMatch,
        "if-none-match": options.IfNoneMatch,
      };
      return objectHeadersOf((await send({ method: "PUT", key, headers, body, signal })).resume());
    },
    async list({ ContinuationToken, Delimiter, Prefix, StartAfter }) {
      const query = {
        "continuation-token": ContinuationToken,
        delimiter: Delimiter,
        "list-type": "2",
        prefix: Prefix,
        "start-after": StartAfter,
      };
      return readListPage(await send({ method: "GET", query }));
    },
  };
}

function accountInEnvironment(): Account | undefined {
  const { AWS_REGION: region, AWS_ACCESS_KEY_ID: accessKeyId, AWS_SECRET_ACCESS_KEY: secretAccessKey } = process.env;
  if (!region || !accessKeyId || !secretAccessKey || SDK_SETTINGS.some((name) => process.env[name])) return undefined;
  return { region, accessKeyId, secretAccessKey, sessionToken: process.env.AWS_SESSION_TOKEN };
}

/**
 * Returns the bucket's URL, ending in a slash, or undefined if the SDK must find it. AWS's default endpoint is assumed
 * only on Lambda, because elsewhere a configuration file might name another.
 */
export function addressOf(bucket: string, region: string, endpoint: string | undefined): URL | undefined {
  if (!/^[a-z0-9][a-z0-9.-]*$/.test(bucket)) return undefined;
  const isOnLambda = Boolean(process.env.AWS_LAMBDA_FUNCTION_NAME) && COMMERCIAL_REGION.test(region);
  if (endpoint === undefined && !isOnLambda) return undefined;
  const server = (endpoint ?? `https://s3.${region}.amazonaws.com`).replace(/\/$/, "");
  // S3's wildcard certificate does not cover a bucket name with a dot in it.
  if (usesPathStyle(endpoint) || bucket.includes(".")) return new URL(`${server}/${bucket}/`);
  return new URL(`${server.replace("://", `://${bucket}.`)}/`);
}

async function sendSigned(base: URL, account: Account, call: Call): Promise<http.IncomingMessage> {
  const { method, key = "", body, signal } = call;
  const path = base.pathname + key.split("/").map(escapeUri).join("/");
  const query = definedEntries(call.query)
    .map(([name, value]) => `${name}=${escapeUri(value)}`)
    .join("&");
  const unsigned = { ...Object.fromEntries(definedEntries(call.headers)), host: base.host };
  const headers = signedHeaders({ method, path, query, headers: unsigned, body }, account, new Date());
  const { Agent, request } = base.protocol === "https:" ? await import("node:https") : http;
  const agent = agents.get(base.protocol) ?? createKeepAliveAgent(Agent);
  agents.set(base.protocol, agent);
  const options = { method, path: query ? `${path}?${query}` : path, headers, agent, signal, timeout: IDLE_TIMEOUT_MS };
  const response = await new Promise<http.IncomingMessage>((resolve, reject) => {
    const sent = request(base, options, resolve).on("error", reject);
    sent.on("timeout", () => sent.destroy(Object.assign(new Error("S3 did not answer"), { code: "ETIMEDOUT" })));
    sent.end(body);
  });
  if (Number(response.statusCode) >= 300) throw await readError(response);
  return response;
}

function definedEntries(fields: Fields = {}): [string, string][] {
  return Object.entries(fields).filter((field): field is [string, string] => field[1] !== undefined);
}
