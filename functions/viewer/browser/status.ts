// The Status tab and the status line: a map's errors and warnings, its layers, and when it was last published.
import type { MapStatus, MapSummary } from "../documents.ts";
import { byId, element, hint, noticeBox, table } from "./elements.ts";
import { fetchJson, mapUrl } from "./service.ts";

let latest: MapSummary | undefined;

export async function showStatus(summary: MapSummary, live: boolean): Promise<void> {
  latest = summary;
  const { name, drawing, error } = summary;
  const status = drawing && (await fetchJson<MapStatus>(mapUrl(name, `status.json?v=${drawing.revision}`)));
  if (summary !== latest) return;

  const findings = status?.findings ?? [];
  if (error) showState("error", drawing ? "Serving the last good version" : "Cannot be drawn");
  else if (findings.some(({ severity }) => severity === "error")) showState("error", "A style has an error");
  else if (findings.length > 0) showState("warning", findings.length > 1 ? `${findings.length} warnings` : "1 warning");
  else showState("good", live ? "Redraws when you save" : "Being served");

  const notices = findings.map((finding) => noticeBox(finding, finding.severity));
  if (error) notices.unshift(noticeBox(error, "error"));
  const panel = byId("status");
  panel.replaceChildren(element("h2", {}, "Problems"), ...(notices.length > 0 ? notices : [hint("None.")]));
  if (!status) return;
  panel.append(element("h2", {}, "Layers, top first"), table(status.layers.map(layerRow).reverse()));
  panel.append(element("h2", {}, "Revision"), element("p", {}, element("code", {}, drawing.revision)));
  if (!status.published) return;
  const { at, pending } = status.published;
  panel.append(hint(`Last published ${new Date(at).toLocaleString()}.${pending ? " Tiles are being redrawn." : ""}`));
}

function layerRow({ name, crs, features }: MapStatus["layers"][number]): [string, string, string] {
  return [name, crs, features?.toLocaleString() ?? ""];
}

function showState(level: "good" | "warning" | "error", text: string): void {
  const state = byId("state");
  state.dataset.level = level;
  state.textContent = text;
}
