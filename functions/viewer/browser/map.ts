// Creates the Leaflet map, and chooses the initial view of a tilepress map.
import L from "leaflet";
import type { MapDrawing } from "../documents.ts";
import { byId } from "./elements.ts";

/** This zoom is close enough to show the streets around a single point. */
const MAX_INITIAL_ZOOM = 17;

/** `onPick` is called for a click, and for Enter at the centre. */
export function createMap(onPick: (place: L.LatLng) => void): L.Map {
  const container = byId("map");
  const map = L.map(container, { zoomControl: false, fadeAnimation: false, worldCopyJump: true, maxZoom: 24 });
  map.setView([20, 0], 2);
  map.attributionControl.setPrefix(false);
  L.control.zoom({ position: "topright" }).addTo(map);
  L.control.scale({ imperial: false }).addTo(map);
  new ResizeObserver(() => map.invalidateSize()).observe(container);

  map.on("click", ({ latlng }) => onPick(latlng));
  container.addEventListener("pointerdown", () => container.classList.remove("keyboard-used"));
  container.addEventListener("keyup", () => container.classList.add("keyboard-used"));
  container.addEventListener("keydown", ({ key, target }) => {
    if (key === "Enter" && target === container) onPick(map.getCenter());
  });
  return map;
}

/** Fits the view to a map's bounds, but not below its minimum zoom. A map of the whole world fills the window. */
export function fitMap(map: L.Map, { bounds: [west, south, east, north], minzoom, maxzoom }: MapDrawing): void {
  const bounds = L.latLngBounds([south, west], [north, east]);
  const isWorld = east - west > 350 && north - south > 120;
  const fitting = Math.min(map.getBoundsZoom(bounds, isWorld), MAX_INITIAL_ZOOM, maxzoom);
  const middle = map.project(bounds.getSouthWest()).add(map.project(bounds.getNorthEast())).divideBy(2);
  map.setView(isWorld ? [25, 10] : map.unproject(middle), Math.max(fitting, minzoom), { animate: false });
}
