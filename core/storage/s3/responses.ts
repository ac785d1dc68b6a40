import type { IncomingMessage } from "node:http";
import type { Head, Page } from "./requests.ts";

export const METADATA_PREFIX: string = "x-amz-meta-";
const ENTITIES: Readonly<Record<string, string>> = { amp: "&", lt: "<", gt: ">", quot: '"', apos: "'" };

export function headOf({ headers }: IncomingMessage): Head {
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

export async function pageOf(answer: IncomingMessage): Promise<Page> {
  const xml = await textOf(answer);
  // A listing that broke off must not pass for a short one.
  if (!xml.includes("</ListBucketResult>")) throw failure("InternalError", "the listing is incomplete", answer);
  const Contents = [...xml.matchAll(/<Contents>([^]*?)<\/Contents>/g)].map(([, entry]) => ({
    Key: elementOf(entry, "Key"),
    ETag: elementOf(entry, "ETag"),
    Size: Number(elementOf(entry, "Size")),
    LastModified: new Date(elementOf(entry, "LastModified") ?? 0),
  }));
  return { Contents, NextContinuationToken: elementOf(xml, "NextContinuationToken") };
}

/** The answer to a HEAD has no body, and so no code. */
export async function failureOf(answer: IncomingMessage): Promise<Error> {
  const xml = await textOf(answer);
  return failure(
    elementOf(xml, "Code") ?? "Unknown",
    elementOf(xml, "Message") ?? `status ${answer.statusCode}`,
    answer,
  );
}

function failure(name: string, message: string, { statusCode }: IncomingMessage): Error {
  return Object.assign(new Error(message), { name, $metadata: { httpStatusCode: statusCode } });
}

async function textOf(answer: IncomingMessage): Promise<string> {
  let text = "";
  for await (const chunk of answer.setEncoding("utf8")) text += chunk;
  return text;
}

/** S3's XML has no attributes or CDATA below its root. */
function elementOf(xml: string, name: string): string | undefined {
  const text = new RegExp(`<${name}>([^<]*)<`).exec(xml)?.[1];
  return text?.replace(
    /&(#?\w+);/g,
    (_, entity: string) => ENTITIES[entity] ?? String.fromCodePoint(Number(`0${entity.slice(1)}`)),
  );
}
