// A stand-in for CloudFront that takes all its behaviour from the stack's distribution and policies. It follows AWS's
// documentation, so it can show that the stack is wired wrongly, but not that CloudFront behaves as documented.

import { once } from "node:events";
import { createServer } from "node:https";
import { GetObjectCommand } from "@aws-sdk/client-s3";
import { FORWARD_CORS_HEADERS } from "../../../infra/cdn-policies.ts";
import { runViewerFunction } from "../../infra/cloudfront-function.ts";

const PREFLIGHT_HEADERS = ["origin", "access-control-request-method", "access-control-request-headers"];
const EMPTY = Buffer.alloc(0);

const pick = (headers, names) =>
  Object.fromEntries(names.flatMap((name) => (headers[name] ? [[name, headers[name]]] : [])));
const matches = (pattern, path) => new RegExp(`^${pattern.replaceAll(".", "\\.").replaceAll("*", ".*")}$`).test(path);
const refusal = (status) => ({ status, headers: {}, body: EMPTY });

/** `s3` is a client with the rights that the bucket's policy gives CloudFront, and `tile` is the tile function. */
export async function startCloudFront({ stack, tls, s3, tile }) {
  const distribution = stack.named("CdnDistribution").inputs;
  const byId = (id) => stack.named(id.replace(/-id$/, "")).inputs;
  const cache = new Map();

  async function answer({ method, url, headers: given }) {
    const [, path, query] = /^([^?]*)\??(.*)$/.exec(url);
    const { orderedCacheBehaviors, defaultCacheBehavior } = distribution;
    const behaviour =
      orderedCacheBehaviors.find(({ pathPattern }) => matches(pathPattern, path)) ?? defaultCacheBehavior;
    if (!behaviour.allowedMethods.includes(method)) return refusal(403);
    const request = { method, path, ...forwarded(behaviour, adapted(behaviour, { query, headers: given })) };
    const key = JSON.stringify([path, method, request.query, request.keyHeaders]);
    const kept = cache.get(key);
    const isHit = kept?.expires > Date.now();
    const response = isHit ? kept : await fromOrigins(behaviour.targetOriginId, request);
    const seconds = Number(/max-age=(\d+)/.exec(response.headers["cache-control"])?.[1] ?? 0);
    if (!isHit && response.status === 200 && behaviour.cachedMethods.includes(method)) {
      cache.set(key, { ...response, path, expires: Date.now() + seconds * 1000 });
    }
    const headers = {
      ...response.headers,
      "x-cache": `${isHit ? "Hit" : "Miss"} from cloudfront`,
      via: "1.1 cdn.test (CloudFront)",
    };
    return { ...response, headers: withPolicy(behaviour, headers, method, given) };
  }

  function adapted({ functionAssociations: [association] = [] }, request) {
    if (!association) return request;
    const querystring = {};
    for (const [, name, value] of request.query.matchAll(/([^&=]+)=?([^&]*)/g)) {
      const first = querystring[name];
      querystring[name] = first ? { ...first, multiValue: [...(first.multiValue ?? [first]), { value }] } : { value };
    }
    const headers = Object.fromEntries(Object.entries(request.headers).map(([name, value]) => [name, { value }]));
    const { code } = stack.resources.find(({ arn }) => arn === association.functionArn).inputs;
    const passed = runViewerFunction(code, { headers, querystring });
    const values = (fields) => Object.entries(fields).map(([name, { value }]) => [name, value]);
    const query = values(passed.querystring).map((pair) => pair.join("="));
    return { query: query.join("&"), headers: Object.fromEntries(values(passed.headers)) };
  }

  /** An origin gets what is in the cache key, and what the origin request policy adds. */
  function forwarded({ cachePolicyId, originRequestPolicyId }, { query, headers }) {
    const { headersConfig, queryStringsConfig } = byId(cachePolicyId).parametersInCacheKeyAndForwardedToOrigin;
    const encodings = ["br", "gzip"].filter((name) => headers["accept-encoding"]?.includes(name)).join(",");
    const keyHeaders = {
      ...pick(headers, headersConfig.headers?.items ?? []),
      "accept-encoding": encodings || "identity",
    };
    const added = pick(headers, originRequestPolicyId === FORWARD_CORS_HEADERS ? PREFLIGHT_HEADERS : []);
    return {
      query: queryStringsConfig.queryStringBehavior === "all" ? query : "",
      keyHeaders,
      headers: { ...keyHeaders, ...added },
    };
  }

  async function fromOrigins(target, request) {
    const group = distribution.originGroups.find(({ originId }) => originId === target);
    const [first, second] = (group?.members ?? [{ originId: target }]).map(({ originId }) => {
      const { domainName } = distribution.origins.find((origin) => origin.originId === originId);
      return () =>
        domainName.endsWith(".s3.test")
          ? fromBucket(domainName.split(".")[0], request)
          : fromFunction(domainName, request);
    });
    const response = await first();
    const failsOver = request.method !== "OPTIONS" && group?.failoverCriteria.statusCodes.includes(response.status);
    return failsOver ? second() : response;
  }

  async function fromBucket(Bucket, { method, path, headers }) {
    // MinIO has no CORS rules for a bucket, so the stack's rule is applied here.
    if (method === "OPTIONS") {
      if (!headers.origin) return refusal(400);
      const rules = stack
        .all("s3/bucketCorsConfiguration")
        .flatMap(({ inputs }) => (inputs.bucket === Bucket ? inputs.corsRules : []));
      const asked = headers["access-control-request-method"];
      const isAllowed = rules.some(
        (rule) =>
          rule.allowedOrigins.includes("*") && rule.allowedHeaders.includes("*") && rule.allowedMethods.includes(asked),
      );
      return refusal(isAllowed ? 200 : 403);
    }
    try {
      const object = await s3.send(new GetObjectCommand({ Bucket, Key: decodeURIComponent(path.slice(1)) }));
      const stored = {
        "content-type": object.ContentType,
        "cache-control": object.CacheControl ?? "",
        etag: object.ETag,
      };
      return { status: 200, headers: stored, body: Buffer.from(await object.Body.transformToByteArray()) };
    } catch (error) {
      return refusal(error.$metadata?.httpStatusCode ?? 400);
    }
  }

  async function fromFunction(host, { method, path, query, headers }) {
    if (/[[\]{}|^`\\"<>]/.test(query)) return refusal(400);
    const requestContext = { requestId: "1", http: { method } };
    const event = {
      version: "2.0",
      rawPath: path,
      rawQueryString: query,
      headers: { ...headers, host },
      requestContext,
    };
    const given = await tile.invoke(event);
    return { status: given.statusCode, headers: given.headers, body: Buffer.from(given.body, "base64") };
  }

  function withPolicy({ responseHeadersPolicyId }, headers, method, { origin }) {
    if (!responseHeadersPolicyId) return headers;
    const { corsConfig: cors, customHeadersConfig } = byId(responseHeadersPolicyId);
    const custom = Object.fromEntries(customHeadersConfig.items.map(({ header, value }) => [header, value]));
    const list = (name) => cors[`accessControl${name}`].items.join(", ");
    const forPreflight = {
      "access-control-allow-methods": list("AllowMethods"),
      "access-control-allow-headers": list("AllowHeaders"),
    };
    const forCors = {
      "access-control-allow-origin": list("AllowOrigins"),
      "access-control-expose-headers": list("ExposeHeaders"),
    };
    return { ...custom, ...headers, ...(origin && forCors), ...(origin && method === "OPTIONS" && forPreflight) };
  }

  const server = createServer(tls, async (request, response) => {
    const { status, headers, body } = await answer(request).catch((error) => ({
      ...refusal(502),
      body: error.message,
    }));
    response.writeHead(status, headers).end(body);
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  const invalidations = [];
  return {
    url: `https://127.0.0.1:${server.address().port}`,
    invalidations,
    invalidate(pattern) {
      invalidations.push(pattern);
      for (const [key, { path }] of cache) if (matches(pattern, path)) cache.delete(key);
    },
    stop: () => server.close().closeAllConnections(),
  };
}
