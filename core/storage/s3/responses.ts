// Parses S3's raw HTTP responses into the objects and errors that the AWS SDK would return.

import type { IncomingMessage } from "node:http";
import type { ListPage, ObjectHeaders } from "./requests.ts";

export const METADATA_PREFIX: string = "x-amz-meta-";
const ENTITIES: Readonly<Record<string, string>> = { amp: "&", lt: "<", gt: ">", quot: '"', apos: "'" };

export function objectHeadersOf({ headers }: IncomingMessage): ObjectHeaders {
  const own = Object.keys(headers).filter((name) => name.startsWith(METADATA_PREFIX));
  const modified = headers["last-modified"];
  return {
    ETag: headers.etag,
    ContentLength: Number(headers["content-length"]),
    ContentRange: headers["content-range"],
    LastModified: modified === undefined ? undefined : new Date(modified),
    Metadata: Object.fromEntries(own.map((name) => [name.slice(METADATA_PREFIX.length), String(headers[name])])),
  };
}

export async function readListPage(response: IncomingMessage): Promise<ListPage> {
  const xml = await readText(response);
  // A truncated listing must not be mistaken for a short one.
  if (!xml.includes("</ListBucketResult>")) throw failure("InternalError", "the listing is incomplete", response);
  const Contents = [...xml.matchAll(/<Contents>([^]*?)<\/Contents>/g)].map(([, entry]) => ({
    Key: elementOf(entry, "Key"),
    ETag: elementOf(entry, "ETag"),
    Size: Number(elementOf(entry, "Size")),
    LastModified: new Date(elementOf(entry, "LastModified") ?? 0),
  }));
  return { Contents, NextContinuationToken: elementOf(xml, "NextContinuationToken") };
}

/** The response to a HEAD has no body, so its error is named "Unknown". */
export async function readError(response: IncomingMessage): Promise<Error> {
  const xml = await readText(response);
  return failure(
    elementOf(xml, "Code") ?? "Unknown",
    elementOf(xml, "Message") ?? `status ${response.statusCode}`,
    response,
  );
}

function failure(name: string, message: string, { statusCode }: IncomingMessage): Error {
  return Object.assign(new Error(message), { name, $metadata: { httpStatusCode: statusCode } });
}

async function readText(response: IncomingMessage): Promise<string> {
  let text = "";
  for await (const chunk of response.setEncoding("utf8")) text += chunk;
  return text;
}

/** Returns the text of the first element of that name. S3's XML has no attributes or CDATA below its root. */
function elementOf(xml: string, name: string): string | undefined {
  const text = new RegExp(`<${name}>([^<]*)<`).exec(xml)?.[1];
  return text?.replace(
    /&(#?\w+);/g,
    (_, entity: string) => ENTITIES[entity] ?? String.fromCodePoint(Number(`0${entity.slice(1)}`)),
  );
}
