// Works out which part of the stack caused an error response. The headers and the text show whether S3, Lambda,
// CloudFront or tilepress wrote the response, and that, with the status and the path, points to the likely parts.

import type { ClientResponse } from "./client.ts";
import { CheckFailed } from "./outcomes.ts";
import type { Part } from "./parts.ts";

const READ_BYTES = 4096;
const QUOTED_CHARACTERS = 300;

/** The parts to suspect for each phrase in CloudFront's own error pages. */
const CLOUDFRONT_PAGES: readonly (readonly [RegExp, readonly Part[]])[] = [
  [/Request blocked|block access from your country/, ["waf"]],
  [/not configured to allow the HTTP request method/, ["behaviour"]],
  [/CloudFront function/i, ["cloudfront-function"]],
  [/Bad request/, ["domain"]],
];

/** Returns the failure for a response with the wrong status. */
export function unexpectedStatus(response: ClientResponse): CheckFailed {
  const { request, status, headers, body } = response;
  const text = body.toString("utf8", 0, READ_BYTES);
  const isRedirect = status >= 300 && status < 400 && headers.location !== undefined;
  const said = isRedirect ? `it redirects to ${excerpt(headers.location ?? "")}` : excerpt(plainTextOf(text));
  return new CheckFailed(
    `${request} gave ${status}${said && `: ${said}`}`,
    isRedirect ? ["domain"] : partsFor(response, text),
  );
}

/** Returns a server's text on one line, and short enough to quote. */
export function excerpt(text: string): string {
  const line = text.replace(/\s+/g, " ").trim();
  return line.length > QUOTED_CHARACTERS ? `${line.slice(0, QUOTED_CHARACTERS)}…` : line;
}

/** Every response from tilepress has this header, and no response that AWS writes does. */
export function isFromService({ headers }: ClientResponse): boolean {
  return headers["timing-allow-origin"] !== undefined;
}

/** Returns the part to look at for a fault that the service reports in a map's inputs. */
export function partOfFault(message: string): Part {
  return /TILEPRESS_(DB|LOGIN)_|the database/.test(message) ? "database" : "map-files";
}

function partsFor(response: ClientResponse, text: string): readonly Part[] {
  const s3Code = /<Error>.*?<Code>(\w+)<\/Code>/s.exec(text)?.[1];
  if (s3Code) return partsForS3(response, s3Code, text);
  if (isFromService(response)) return partsForService(response, text);
  if (/^Function\w+Error/.test(response.headers["x-cache"] ?? "")) return ["cloudfront-function"];
  if (response.headers["x-amzn-errortype"] !== undefined || /^\{\s*"(message|reason)"/i.test(text)) {
    return partsForLambda(response, text);
  }
  const page = CLOUDFRONT_PAGES.find(([words]) => words.test(text));
  if (page) return page[1];
  if (response.status === 429) return ["waf", "concurrency"];
  if (response.status === 403) return ["waf", "origin-access"];
  if (response.status >= 500) return ["tile-function", "behaviour"];
  return response.status === 400 && response.path.includes("[") ? ["cloudfront-function"] : ["behaviour", "domain"];
}

function partsForS3({ request, path, status }: ClientResponse, code: string, text: string): readonly Part[] {
  if (request.startsWith("OPTIONS")) {
    // S3 answers 400 to a preflight whose Origin header CloudFront has dropped.
    return code === "AccessForbidden" || text.includes("CORS") ? ["bucket-cors"] : ["behaviour", "bucket-cors"];
  }
  if (/^\/tiles\/[^/]+\//.test(path)) return status === 400 ? ["origin-access", "origin-group"] : ["origin-group"];
  if (!path.startsWith("/outputs/")) return ["behaviour"];
  return code === "NoSuchKey" ? ["behaviour", "worker"] : ["bucket-policy", "origin-access"];
}

function partsForService({ path, status }: ClientResponse, text: string): readonly Part[] {
  if (status === 500) return text.includes("its log has the cause") ? ["tile-function", "role"] : [partOfFault(text)];
  if (status > 500) return ["tile-function"];
  // The service is older than this command, or the URL has a path that it does not expect.
  if (text.includes("there is nothing at this path")) return ["domain", "tile-function"];
  // The checks send only valid requests, so a request that the service refuses was altered on its way.
  return /^\/wmt?s\?/.test(path) ? ["cloudfront-function", "behaviour"] : ["behaviour", "tile-function"];
}

/** A function URL refuses these requests without running the function. */
function partsForLambda({ path, status }: ClientResponse, text: string): readonly Part[] {
  if (status === 429) return ["concurrency"];
  if (status === 400) return ["cloudfront-function"];
  if (status !== 403) return ["tile-function"];
  const isQuerySigned = /signature/i.test(text) && /^\/wmt?s\?/.test(path);
  return isQuerySigned ? ["cloudfront-function", "origin-access"] : ["origin-access"];
}

/** Strips markup, request ids, and the general advice that ends each of CloudFront's error pages. */
function plainTextOf(text: string): string {
  if (!text.trimStart().startsWith("<")) return text;
  const words = text.replace(/<head>.*<\/head>|<(RequestId|HostId)>[^<]*/gis, " ").replace(/<[^<>]*>/g, " ");
  return words.split("We can't connect to the server")[0];
}
