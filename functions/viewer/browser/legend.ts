import type { Legend, MapSummary } from "../documents.ts";
import { byId, element, hint } from "./elements.ts";
import { fetchJson, mapUrl } from "./service.ts";

let latestUrl: string | undefined;

export async function showLegend({ name, drawing }: MapSummary, zoom: number): Promise<void> {
  const url = drawing && mapUrl(name, `legend.json?zoom=${zoom}&v=${drawing.revision}`);
  if (url === latestUrl) return;
  latestUrl = url;
  const legend = url ? await fetchJson<Legend>(url) : [];
  if (url !== latestUrl) return;
  const sections = legend.map(section);
  byId("legend").replaceChildren(...(sections.length > 0 ? sections : [hint("Nothing is drawn at this zoom.")]));
}

/** A layer with a single entry gets no heading. */
function section({ title, entries }: Legend[number]): HTMLElement {
  const list = element("ul", { "aria-label": title }, ...entries.map(row));
  return entries.length === 1 ? list : element("div", { class: "group" }, element("h2", {}, title), list);
}

function row({ title, swatch }: Legend[number]["entries"][number]): HTMLElement {
  return element("li", {}, element("img", { src: swatch, srcset: `${swatch} 2x`, alt: "" }), title);
}
