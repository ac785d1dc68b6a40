// The service's public address, which TileJSON and the capabilities documents contain.
import { InputError } from "../../core/api/base.ts";
import type { HttpHeaders } from "./messages.ts";

const HOST = /^(?:[\w.-]+|\[[\da-f:.]+\])(?::\d{1,5})?$/i;
const PREFIX = /^(?:\/[\w.~-]+)+\/?$/;

/** The headers other than Host that `requestedUrl` reads. A response that depends on them lists them in Vary. */
export const FORWARDING_HEADERS: string = "X-Forwarded-Host, X-Forwarded-Proto, X-Forwarded-Prefix";

/** Returns the URL that the client used, from a proxy's X-Forwarded headers or else from Host. */
export function requestedUrl(headers: HttpHeaders): string {
  // Each proxy of a chain appends its own value, so the client's is the first.
  const first = (name: string): string => headers[name]?.split(",")[0].trim() ?? "";
  const host = [first("x-forwarded-host"), first("host")].find((name) => HOST.test(name)) ?? "localhost";
  const scheme = first("x-forwarded-proto") === "https" ? "https" : "http";
  const prefix = PREFIX.exec(first("x-forwarded-prefix"))?.[0].replace(/\/$/, "") ?? "";
  return `${scheme}://${host}${prefix}`;
}

/** Validates a configured public URL, and removes its trailing slash. */
export function parsePublicUrl(text: string): string {
  const url = URL.canParse(text) ? new URL(text) : undefined;
  if (!url || !/^https?:$/.test(url.protocol) || url.search || url.username) {
    throw new InputError("the public URL must be like https://maps.example.org or https://example.org/maps");
  }
  return url.origin + url.pathname.replace(/\/+$/, "");
}
