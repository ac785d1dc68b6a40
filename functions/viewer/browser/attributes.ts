// The popup that shows the attributes under a click. It gets them from WMS GetFeatureInfo.
import type { Feature, Geometry } from "geojson";
import L from "leaflet";
import { element, hint, table } from "./elements.ts";
import { fetchJson } from "./service.ts";

type InfoFeature = Feature<Geometry | null, Record<string, unknown>> & { readonly layer: string };

/** The width and height of the imaginary image that is queried. It is odd, so that one pixel is at its centre. */
const QUERY_IMAGE_SIZE = 101;
const MAX_FEATURES = 8;
const HIGHLIGHT: L.PathOptions = { color: "#17697d", weight: 2, fillOpacity: 0.1, interactive: false };
const MERCATOR = L.CRS.EPSG3857;

let latestUrl: string | undefined;

/** Opens a popup on what is drawn at a place, and outlines the topmost feature. */
export async function showAttributes(map: L.Map, name: string, place: L.LatLng): Promise<void> {
  const wrapped = place.wrap();
  const url = (latestUrl = featureInfoUrl(name, wrapped, map.getZoom()));
  const { features: found } = await fetchJson<{ features: InfoFeature[] }>(url);
  if (url !== latestUrl) return;
  // A feature without attributes, such as a boundary or a grid line, would hide the feature under it.
  const withAttributes = found.filter(({ properties }) => Object.keys(properties).length > 0);
  const features = withAttributes.length > 0 ? withAttributes : found.slice(0, 1);

  const popup = L.popup({ minWidth: 220, maxWidth: 300, maxHeight: Math.min(320, map.getSize().y - 90) });
  const sections = features.length > 0 ? features.flatMap(section) : [hint("Nothing is drawn here.")];
  popup.setLatLng(place).setContent(element("div", { class: "attributes", role: "status" }, ...sections));
  popup.openOn(map);
  const geometry = features[0]?.geometry;
  if (!geometry) return;
  const outline = outlineOf(geometry, place.lng - wrapped.lng).addTo(map);
  popup.on("remove", () => outline.remove());
}

function featureInfoUrl(name: string, place: L.LatLng, zoom: number): string {
  const centre = MERCATOR.latLngToPoint(place, zoom);
  const corner = (pixels: number): L.Point => {
    const worldWidth = 2 * MERCATOR.project(L.latLng(0, 180)).x;
    const fraction = centre.add([pixels, -pixels]).divideBy(MERCATOR.scale(zoom));
    return L.point(fraction.x - 0.5, 0.5 - fraction.y).multiplyBy(worldWidth);
  };
  const [least, greatest] = [corner(-QUERY_IMAGE_SIZE / 2), corner(QUERY_IMAGE_SIZE / 2)];
  const query = new URLSearchParams({
    service: "WMS",
    version: "1.3.0",
    request: "GetFeatureInfo",
    layers: name,
    query_layers: name,
    crs: "EPSG:3857",
    bbox: [least.x, least.y, greatest.x, greatest.y].join(),
    width: String(QUERY_IMAGE_SIZE),
    height: String(QUERY_IMAGE_SIZE),
    i: String(QUERY_IMAGE_SIZE >> 1),
    j: String(QUERY_IMAGE_SIZE >> 1),
    buffer: matchMedia("(pointer: coarse)").matches ? "10" : "3",
    feature_count: String(MAX_FEATURES),
    info_format: "application/json",
  });
  return `wms?${query}`;
}

function section({ layer, properties }: InfoFeature): HTMLElement[] {
  const rows = Object.entries(properties).map(([name, value]) => [name, textOf(value)] as const);
  return [element("h2", {}, layer), rows.length > 0 ? table(rows) : hint("No attributes.")];
}

function textOf(value: unknown): string {
  if (value === null) return "";
  return typeof value === "object" ? JSON.stringify(value) : String(value);
}

/** `shift` is the distance in degrees from the first copy of the world to the copy that was clicked. */
function outlineOf(geometry: Geometry, shift: number): L.Layer {
  return L.geoJSON(geometry, {
    style: HIGHLIGHT,
    pointToLayer: (_, centre) => L.circleMarker(centre, { ...HIGHLIGHT, radius: 9 }),
    coordsToLatLng([x, y]) {
      const { lat, lng } = MERCATOR.unproject(L.point(x, y));
      return L.latLng(lat, lng + shift);
    },
  });
}
