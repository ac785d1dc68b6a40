import { findFormat, OUTPUT_FORMATS, type OutputFormat } from "../../core/api/base.ts";
import type { HttpHeaders } from "./messages.ts";

/** For HTML or SVG that holds users' text. It stops a browser from running or fetching anything in the content. */
export const NO_SCRIPTS_POLICY: HttpHeaders = {
  "content-security-policy": "default-src 'none'; img-src data:; style-src 'unsafe-inline'",
};

/**
 * Returns the format that a media type or an extension names. Parameters, as in `image/png; mode=8bit`, are ignored.
 */
export function formatNamed(name: string): OutputFormat | undefined {
  const subtype = /^(?:image\/|application\/)?([a-z]+)(?:8|24|32|[+ ]xml)? *(?:;.*)?$/i.exec(name)?.[1].toLowerCase();
  return findFormat(subtype ?? "", OUTPUT_FORMATS);
}
