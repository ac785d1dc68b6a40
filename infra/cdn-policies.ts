// CloudFront's cache policies and response headers, and the CloudFront function that prepares requests for the tile
// function's URL.

import { PREFLIGHT_SECONDS } from "./buckets.ts";
import type { Scope } from "./scope.ts";

const YEAR_SECONDS = 365 * 86_400;
const HOST_HEADER = "x-forwarded-host";
/** A response is cached for as long as its Cache-Control header says, and not at all without that header. */
const LIFETIMES = { minTtl: 0, defaultTtl: 0, maxTtl: YEAR_SECONDS };

/** AWS's managed origin request policy CORS-S3Origin, which passes on the three headers of a preflight. */
export const FORWARD_CORS_HEADERS: string = "88a5eaf4-2fd4-4709-b370-b4c650ea3fcf";

/** The path alone selects a tile or an output. The query is left out of the key, so it cannot force a render. */
export function cacheByPath(scope: Scope): $util.Output<string> {
  return cachePolicy(scope, "ByPath", {
    headersConfig: { headerBehavior: "none" },
    queryStringsConfig: { queryStringBehavior: "none" },
  });
}

/**
 * The key has the whole query, because WMS parameter names come in any case and so cannot be listed. It has the host
 * too, because capabilities and TileJSON name the host that was asked.
 */
export function cacheByQuery(scope: Scope): $util.Output<string> {
  return cachePolicy(scope, "ByQuery", {
    headersConfig: { headerBehavior: "whitelist", headers: { items: [HOST_HEADER] } },
    queryStringsConfig: { queryStringBehavior: "all" },
  });
}

type CacheKey = aws.types.input.cloudfront.CachePolicyParametersInCacheKeyAndForwardedToOrigin;

function cachePolicy(
  { prefix, service, options }: Scope,
  name: string,
  key: Pick<CacheKey, "headersConfig" | "queryStringsConfig">,
): $util.Output<string> {
  const parametersInCacheKeyAndForwardedToOrigin = {
    ...key,
    cookiesConfig: { cookieBehavior: "none" },
    enableAcceptEncodingGzip: true,
    enableAcceptEncodingBrotli: true,
  };
  const policy = { comment: service, ...LIFETIMES, parametersInCacheKeyAndForwardedToOrigin };
  return new aws.cloudfront.CachePolicy(`${prefix}Cache${name}`, policy, options).id;
}

/** Adds the headers that the tile function would have sent to responses that come straight from the bucket. */
export function headersForStored({ prefix, service, options }: Scope): $util.Output<string> {
  const headers = {
    comment: service,
    corsConfig: {
      accessControlAllowCredentials: false,
      accessControlAllowOrigins: { items: ["*"] },
      accessControlAllowMethods: { items: ["GET", "HEAD", "OPTIONS"] },
      accessControlAllowHeaders: { items: ["*"] },
      accessControlExposeHeaders: { items: ["ETag", "Server-Timing", "x-tilepress-cache"] },
      accessControlMaxAgeSec: PREFLIGHT_SECONDS,
      originOverride: true,
    },
    customHeadersConfig: { items: [{ header: "x-tilepress-cache", value: "hit", override: false }] },
    serverTimingHeadersConfig: { enabled: true, samplingRate: 100 },
    securityHeadersConfig: {
      contentTypeOptions: { override: true },
      // This blocks scripts in SVG. The `sandbox` directive would also stop browsers from showing PDF.
      contentSecurityPolicy: { contentSecurityPolicy: "script-src 'none'", override: false },
    },
  };
  return new aws.cloudfront.ResponseHeadersPolicy(`${prefix}StoredHeaders`, headers, options).id;
}

/**
 * The code of a CloudFront function that runs before the cache. A function URL accepts only its own host name, so the
 * code copies the client's host into another header, replacing any value that the client sent. A function URL also
 * refuses a query with unescaped brackets or bars, which WMS clients send in filters, and CloudFront and Lambda agree
 * on a signature only if the query is escaped in one canonical way. So the code escapes the query. As the service does,
 * it ignores empty values and takes the last of a repeated parameter.
 */
const FOR_FUNCTION_URL = String.raw`
function percentEncoded(text) {
  return encodeURIComponent(text).replace(/[!'()*]/g, (mark) => "%" + mark.charCodeAt(0).toString(16).toUpperCase());
}

function spelt(text) {
  return text.replace(/\+/g, "%20").replace(/%(?![0-9a-f]{2})|[^\w.~%-]+/gi, percentEncoded);
}

function handler(event) {
  const request = event.request;
  request.headers["${HOST_HEADER}"] = { value: request.headers.host.value };
  const query = {};
  Object.keys(request.querystring).forEach((name) => {
    const given = request.querystring[name];
    const last = (given.multiValue || [given]).filter((each) => each.value).pop();
    if (name && last) query[spelt(name)] = { value: spelt(last.value) };
  });
  request.querystring = query;
  return request;
}`;

export function functionUrlAdapter({ prefix, service, options }: Scope): $util.Output<string> {
  const settings = { runtime: "cloudfront-js-2.0", comment: service, code: FOR_FUNCTION_URL };
  return new aws.cloudfront.Function(`${prefix}ForFunctionUrl`, settings, options).arn;
}
