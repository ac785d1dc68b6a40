// `/health` lists the workspace and draws a built-in test scene. It draws none of the maps, so that one broken style
// cannot make a load balancer take the server out of use.
import { WGS84, type Storage } from "../../core/api/base.ts";
import type { Feature } from "../../core/api/data.ts";
import { envelopeOf, fromGeoJson } from "../../core/api/spatial.ts";
import {
  drawBitmap,
  encodeImage,
  imageView,
  LayerCache,
  parseSld,
  StyleAssets,
  type Scene,
} from "../../core/api/tiles.ts";
import type { RequestContext } from "./context.ts";
import { NO_STORE, respondWithJson, type HttpResponse } from "./messages.ts";

/** A red square with a blue label. Drawing it needs the WebAssembly kernels and the built-in font. */
const STYLE = `<StyledLayerDescriptor version="1.0.0" xmlns="http://www.opengis.net/sld"><NamedLayer><UserStyle>
  <FeatureTypeStyle><Rule>
    <PolygonSymbolizer><Fill><CssParameter name="fill">#ff0000</CssParameter></Fill></PolygonSymbolizer>
    <TextSymbolizer><Label>OK</Label><Fill><CssParameter name="fill">#0000ff</CssParameter></Fill></TextSymbolizer>
  </Rule></FeatureTypeStyle>
</UserStyle></NamedLayer></StyledLayerDescriptor>`;

const SQUARE = fromGeoJson(JSON.parse('{"type":"Polygon","coordinates":[[[0,0],[1,0],[1,1],[0,1],[0,0]]]}'));

/** The test scene of each workspace. Keeping it means that the workspace's fonts are loaded only once. */
const scenes = new WeakMap<Storage, Scene>();

export async function getHealth({ stores, maps, signal }: RequestContext): Promise<HttpResponse> {
  const scene = scenes.get(stores.workspace) ?? createTestScene(stores.workspace);
  scenes.set(stores.workspace, scene);
  const names = await maps.names();
  const startTime = performance.now();
  const bitmap = await drawBitmap(scene, await imageView(scene, { crs: "EPSG:3857", width: 64 }), { signal });
  const shows = (channel: number): boolean => bitmap.data.some((value, index) => index % 4 === channel && value > 127);
  if (!shows(0) || !shows(2)) throw new Error("The test scene lacks its fill or its label");
  await encodeImage(bitmap, "png");
  const timing = `draw;dur=${(performance.now() - startTime).toFixed(1)}`;
  return respondWithJson({ status: "ok", maps: names.length }, { "cache-control": NO_STORE, "server-timing": timing });
}

function createTestScene(storage: Storage): Scene {
  const envelope = envelopeOf(SQUARE);
  const feature: Feature = {
    id: () => 0,
    value: () => null,
    geometry: () => SQUARE,
    envelope: (box) => Object.assign(box, envelope),
  };
  return {
    background: undefined,
    layers: [
      {
        kind: "features",
        name: "health",
        source: {
          name: "health",
          version: "1",
          schema: { columns: [], geometryType: "Polygon", crs: [WGS84.id], envelope },
          async *scan() {
            yield [feature];
          },
        },
        crs: WGS84,
        envelope,
        style: parseSld(Buffer.from(STYLE), "health.sld"),
        opacity: 1,
        minScale: 0,
        maxScale: Infinity,
        compatibility: "standard",
        assets: new StyleAssets(storage),
        cache: new LayerCache(),
      },
    ],
  };
}
