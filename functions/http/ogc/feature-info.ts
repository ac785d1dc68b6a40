// What GetFeatureInfo has in common in WMS and WMTS: its options, and its response as text, HTML or GeoJSON.
import { formatJson, type Crs } from "../../../core/api/base.ts";
import type { Hit } from "../../../core/api/maps.ts";
import { NO_SCRIPTS_POLICY } from "../media-types.ts";
import { respond, type HttpResponse } from "../messages.ts";
import { OgcException, quoted, type ExceptionCode } from "./exception.ts";
import { geoJsonOf, recordOf, type InfoRecord } from "./info-records.ts";
import { parseDecimal, type Parameters } from "./parameters.ts";
import { escapeText } from "./xml.ts";

export const INFO_FORMATS = ["text/plain", "text/html", "application/json", "application/geo+json"] as const;
export type InfoFormat = (typeof INFO_FORMATS)[number];

const MAX_FEATURE_COUNT = 1000;
const MAX_BUFFER = 100;

const STYLESHEET = `body { font: 13px/1.4 system-ui, sans-serif }
table { border-collapse: collapse; margin-bottom: 1em }
caption { font-weight: 600; text-align: left; white-space: nowrap }
th, td { border-top: 1px solid #ddd; padding: 2px 12px 2px 0; text-align: left; vertical-align: top }
th { font-weight: normal; color: #555 }`;

export function infoFormatOf(text: string, locator: string, code: ExceptionCode): InfoFormat {
  const type = text.split(";")[0].trim().toLowerCase().replace(" ", "+");
  const format = INFO_FORMATS.find((known) => known === type);
  if (format) return format;
  throw new OgcException(code, locator, `${locator} must be one of ${INFO_FORMATS.join(", ")}, not ${quoted(text)}`);
}

export function searchOptionsOf(parameters: Parameters): { limit: number; buffer: number | undefined } {
  // WMS 1.3.0, 7.4.3.6: anything but a positive integer counts as 1.
  const count = parseDecimal(parameters.text("FEATURE_COUNT") ?? "");
  const limit = Number.isInteger(count) && count > 0 ? Math.min(count, MAX_FEATURE_COUNT) : 1;
  return { limit, buffer: parameters.number("BUFFER", 0, MAX_BUFFER) };
}

/** Geometry is returned in `crs`, as GeoServer does. */
export async function respondWithInfo(hits: readonly Hit[], format: InfoFormat, crs: Crs): Promise<HttpResponse> {
  if (format === "text/plain") return respond(format, asText(hits.map(recordOf)));
  if (format === "text/html") return respond(format, asHtml(hits.map(recordOf)), NO_SCRIPTS_POLICY);
  return respond(format, Buffer.from(formatJson(await geoJsonOf(hits, crs))));
}

function asText(records: readonly InfoRecord[]): string {
  if (records.length === 0) return "no features were found\n";
  const blocks = records.map(({ layer, id, properties }) => {
    const rows = Object.entries(properties).map(([name, value]) => `  ${name} = ${textOf(value)}`);
    const lines = [`Layer '${layer}', feature ${id}`, ...rows];
    return lines.map((line) => `${line.replace(/\p{Cc}+/gu, " ")}\n`).join("");
  });
  return blocks.join("\n");
}

function asHtml(records: readonly InfoRecord[]): string {
  const tables = records.map(({ layer, properties }) => {
    const rows = Object.entries(properties).map(
      ([name, value]) => `<tr><th scope="row">${escapeText(name)}</th><td>${escapeText(textOf(value))}</td></tr>\n`,
    );
    return `<table>\n<caption>${escapeText(layer)}</caption>\n${rows.join("")}</table>\n`;
  });
  const head = `<head><meta charset="utf-8"><title>Feature info</title><style>${STYLESHEET}</style></head>`;
  return `<!doctype html>\n<html>\n${head}\n<body>${tables.join("")}</body>\n</html>\n`;
}

function textOf(value: unknown): string {
  if (value === null) return "";
  if (value instanceof Uint8Array) return Buffer.from(value).toString("hex");
  return typeof value === "object" ? formatJson(value) : String(value);
}
