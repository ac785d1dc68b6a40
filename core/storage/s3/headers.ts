import type { ObjectInfo } from "../storage.ts";
import type { Head } from "./requests.ts";

type Metadata = ObjectInfo["metadata"];

/** Names one write in the object's metadata, so that a writer whose answer was lost can tell that it succeeded. */
export const WRITE_ID = "tilepress-write";

/** Without its quotes, as bucket events give it. */
export function versionOf(etag: string | undefined): string {
  return (etag ?? "").replaceAll('"', "");
}

export function etagOf(version: string | null | undefined): string | undefined {
  return typeof version === "string" ? `"${version}"` : undefined;
}

export function describe(key: string, answer: Head): ObjectInfo {
  const total = answer.ContentRange?.split("/")[1];
  const metadata = Object.entries(answer.Metadata ?? {}).filter(([name]) => name !== WRITE_ID);
  return {
    key,
    version: versionOf(answer.ETag),
    size: Number(total ?? answer.ContentLength),
    modified: answer.LastModified?.getTime() ?? 0,
    metadata: Object.fromEntries(metadata.map(([name, value]) => [name, decodeValue(value)])),
  };
}

/** Metadata travels in headers, which hold only ASCII and lose their outer spaces. */
export function encodeMetadata(metadata: Metadata = {}): Record<string, string> {
  const entries = Object.entries(metadata);
  return Object.fromEntries(entries.map(([name, value]) => [name, value.replace(/[^!-$&-~]+/g, encodeURIComponent)]));
}

function decodeValue(value: string): string {
  try {
    return decodeURIComponent(value);
  } catch {
    // Another program wrote it, with a percent sign that means nothing.
    return value;
  }
}
