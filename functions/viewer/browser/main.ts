// The viewer's entry point. It fetches the list of maps, and shows the map that the URL's fragment names. For a local
// folder it polls the list, and redraws when the map's revision changes.
import type { Catalogue, MapSummary } from "../documents.ts";
import { showAttributes } from "./attributes.ts";
import { showConnections } from "./connect.ts";
import { byId, showAlert, showFailure } from "./elements.ts";
import { markInGallery, showGallery } from "./gallery.ts";
import { showLegend } from "./legend.ts";
import { createMap, fitMap } from "./map.ts";
import { readPosition, writePosition } from "./position.ts";
import { fetchJson } from "./service.ts";
import { showStatus } from "./status.ts";
import { setUpTabs } from "./tabs.ts";
import { clearTiles, showTiles } from "./tiles.ts";

const WATCH_INTERVAL_MS = 750;

let catalogue: Catalogue | undefined;
let shown: MapSummary | undefined;
/** The map that the current position belongs to. A map that has never been drawn has no position yet. */
let positionedName: string | undefined;

const map = createMap((place) => {
  if (shown?.drawing) showAttributes(map, shown.name, place).catch(showFailure);
});

map.on("moveend", () => {
  if (!shown || shown.name !== positionedName) return;
  writePosition({ name: shown.name, place: { zoom: map.getZoom(), ...map.getCenter().wrap() } });
  showLegend(shown, map.getZoom()).catch(showFailure);
});
addEventListener("hashchange", () => {
  positionedName = undefined;
  showChosenMap();
});

await refresh();
setUpTabs(catalogue?.maps.length === 1 ? "legend" : "maps");
void watch();

async function watch(): Promise<void> {
  while (catalogue?.live !== false) {
    await new Promise((resolve) => setTimeout(resolve, WATCH_INTERVAL_MS));
    if (!document.hidden) await refresh();
  }
}

async function refresh(): Promise<void> {
  try {
    const latest = await fetchJson<Catalogue>("viewer/maps.json");
    if (JSON.stringify(latest) === JSON.stringify(catalogue)) return;
    catalogue = latest;
    showGallery(catalogue.maps);
    showChosenMap();
  } catch (error) {
    catalogue = undefined;
    showFailure(error);
  }
}

function showChosenMap(): void {
  if (!catalogue) return;
  const { name, place } = readPosition();
  const { maps } = catalogue;
  const previous = shown;
  shown = name ? maps.find((summary) => summary.name === name) : (maps.find(({ drawing }) => drawing) ?? maps[0]);
  markInGallery(shown?.name);
  if (shown?.name !== previous?.name) {
    clearTiles();
    map.closePopup();
  }
  if (!shown) return showNoMap(name);

  const { drawing } = shown;
  byId("title").textContent = shown.title;
  document.title = `${shown.title} · tilepress`;
  showAlert(shown.error);
  showConnections(catalogue.url, shown);
  showStatus(shown, catalogue.live).catch(showFailure);
  if (drawing && positionedName !== shown.name) {
    positionedName = shown.name;
    if (place) map.setView(place, Math.round(place.zoom), { animate: false });
    else fitMap(map, drawing);
  }
  showLegend(shown, map.getZoom()).catch(showFailure);
  const isDrawn = shown.name === previous?.name && drawing?.revision === previous.drawing?.revision;
  if (drawing && !isDrawn) showTiles(map, shown.name, drawing);
}

function showNoMap(name: string): void {
  byId("title").textContent = "Maps";
  delete byId("state").dataset.level;
  for (const id of ["state", "legend", "connect", "status"]) byId(id).replaceChildren();
  showAlert({ message: name ? `There is no map named "${name}".` : "This workspace has no maps yet." });
}
