import L from "leaflet";
import type { MapDrawing } from "../documents.ts";
import { asHtml, showFailure } from "./elements.ts";
import { fetchOk, tileTemplate } from "./service.ts";

const layers = L.layerGroup();

/** Adds the new tiles over the old ones, and removes those after loading, so that saving a file causes no flicker. */
export function showTiles(map: L.Map, name: string, drawing: MapDrawing): void {
  const outdated = layers.getLayers();
  const layer = L.tileLayer(`${tileTemplate(name, "{r}")}?v=${drawing.revision}`, {
    maxZoom: 24,
    attribution: drawing.attribution && asHtml(drawing.attribution),
  });
  layer.once("load", () => outdated.forEach((old) => layers.removeLayer(old)));
  // An image element does not say why it failed, so the first failed tile is fetched again for its error message.
  layer.once("tileerror", ({ tile }) => fetchOk(tile.src).catch(showFailure));
  layers.addLayer(layer).addTo(map);
}

export function clearTiles(): void {
  layers.clearLayers();
}
