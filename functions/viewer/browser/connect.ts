// The Connect tab: the map's URLs, and snippets for QGIS, Leaflet, OpenLayers and MapLibre.
import type { MapSummary } from "../documents.ts";
import { asHtml, byId, element, hint } from "./elements.ts";
import { tileTemplate } from "./service.ts";

const COPIED_NOTE_MS = 1500;

export function showConnections(url: string, { name, drawing }: MapSummary): void {
  const tiles = `${url}/${tileTemplate(name)}`;
  const tileJson = `${url}/tiles/${encodeURIComponent(name)}.json`;
  const quote = JSON.stringify;
  const leafletOptions = [`  maxZoom: ${drawing?.maxzoom ?? 22},`];
  if (drawing?.attribution) leafletOptions.push(`  attribution: ${quote(asHtml(drawing.attribution))},`);

  byId("connect").replaceChildren(
    snippet("XYZ tiles", [tiles]),
    snippet("WMS", [`${url}/wms`]),
    snippet("WMTS", [`${url}/wmts/1.0.0/WMTSCapabilities.xml`]),
    snippet("TileJSON", [tileJson]),
    snippet("QGIS", [`${url}/wmts?service=WMTS&request=GetCapabilities`]),
    hint("Layer › Add Layer › Add WMS/WMTS Layer › New, and paste this as the URL."),
    snippet("Leaflet", [
      `L.tileLayer(${quote(`${url}/${tileTemplate(name, "{r}")}`)}, {`,
      ...leafletOptions,
      "}).addTo(map);",
    ]),
    snippet("OpenLayers", [
      "map.addLayer(new TileLayer({",
      "  source: new TileJSON({",
      `    url: ${quote(tileJson)},`,
      "  }),",
      "}));",
    ]),
    snippet("MapLibre", [
      "map.addLayer({",
      `  id: ${quote(name)},`,
      '  type: "raster",',
      "  source: {",
      '    type: "raster",',
      `    url: ${quote(tileJson)},`,
      "    tileSize: 256,",
      "  },",
      "});",
    ]),
  );
}

function snippet(title: string, lines: readonly string[]): HTMLElement {
  const text = element("pre", {}, lines.join("\n"));
  const button = element("button", { "aria-label": `Copy for ${title}` }, "Copy");
  button.addEventListener("click", async () => {
    button.textContent = await copy(text);
    setTimeout(() => (button.textContent = "Copy"), COPIED_NOTE_MS);
  });
  return element("div", { class: "snippet" }, element("div", {}, element("h2", {}, title), button), text);
}

async function copy(text: HTMLElement): Promise<string> {
  try {
    await navigator.clipboard.writeText(text.textContent ?? "");
    return "Copied";
  } catch {
    // Browsers offer the clipboard only over HTTPS and on localhost.
    getSelection()?.selectAllChildren(text);
    return "Selected";
  }
}
