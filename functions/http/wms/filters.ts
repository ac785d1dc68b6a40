// Applies the filters of a WMS request (CQL_FILTER, FILTER and FEATUREID) to its layers.
import { InputError } from "../../../core/api/base.ts";
import { withFilter } from "../../../core/api/maps.ts";
import { parseEcql, parseOgcFilter, type Expression } from "../../../core/api/spatial.ts";
import { OgcException } from "../ogc/exception.ts";
import type { Parameters } from "../ogc/parameters.ts";
import type { Selection } from "./selection.ts";

/** Each parameter holds either one filter for all the requested layers, or one filter for each of them. */
const READERS: Readonly<Record<string, (text: string) => (Expression | undefined)[]>> = {
  CQL_FILTER: (text) => splitEcql(text).map((part) => (part === "" ? undefined : parseEcql(part))),
  FILTER: (text) => splitXml(text).map((part) => (part === "" ? undefined : parseOgcFilter(part))),
  FEATUREID: (text) => [{ kind: "id", ids: text.split(",").map((id) => id.trim()) }],
};

export async function withRequestFilters(
  selections: readonly Selection[],
  parameters: Parameters,
): Promise<readonly Selection[]> {
  for (const [key, read] of Object.entries(READERS)) {
    const text = parameters.text(key);
    if (text === undefined) continue;
    try {
      const filters = read(text);
      if (filters.length !== 1 && filters.length !== selections.length) {
        throw new InputError(`there are ${filters.length} filters for ${selections.length} layers`);
      }
      selections = await Promise.all(
        selections.map((one, index) => filterSelection(one, filters[index % filters.length])),
      );
    } catch (error) {
      throw error instanceof InputError
        ? new OgcException("InvalidParameterValue", key, `${key}: ${error.reason}`)
        : error;
    }
  }
  return selections;
}

async function filterSelection(selection: Selection, filter: Expression | undefined): Promise<Selection> {
  return filter ? { ...selection, layers: await withFilter(selection.layers, filter) } : selection;
}

/** Splits at the semicolons that are outside quotes and do not follow the SRID of a geometry. */
function splitEcql(text: string): string[] {
  const parts = [""];
  for (const [token] of text.matchAll(/'[^']*'|"[^"]*"|SRID *= *\d+ *;|[^]/gi)) {
    if (token === ";") parts.push("");
    else parts[parts.length - 1] += token;
  }
  return parts.map((part) => part.trim());
}

/** Splits a list of the form `(<Filter>…</Filter>)()(<Filter>…</Filter>)`. */
function splitXml(text: string): string[] {
  if (!text.startsWith("(") || !text.endsWith(")")) return [text];
  return text.slice(1, -1).split(/(?<=^|>|\()\)\((?=<|\)|$)/);
}
