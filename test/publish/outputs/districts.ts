// The fixture of the outputs' tests: a map of square districts.
import { loadMap } from "../../../core/map/load.ts";
import { makeOutputs } from "../../../core/publish/outputs/make.ts";
import { openStorage } from "../../../core/storage/open.ts";
import { flatGeobuf } from "../../support/flatgeobuf.ts";
import { scratchFolder } from "../../support/scratch.ts";

export const STYLE = `<StyledLayerDescriptor version="1.0.0" xmlns="http://www.opengis.net/sld" xmlns:ogc="http://www.opengis.net/ogc">
<NamedLayer><Name>districts</Name><UserStyle><FeatureTypeStyle><Rule><PolygonSymbolizer><Fill>
<CssParameter name="fill"><ogc:PropertyName>colour</ogc:PropertyName></CssParameter>
</Fill></PolygonSymbolizer></Rule></FeatureTypeStyle></UserStyle></NamedLayer></StyledLayerDescriptor>`;

export function square(west, south = 0, side = 1) {
  const corners = [
    [0, 0],
    [1, 0],
    [1, 1],
    [0, 1],
    [0, 0],
  ];
  return { type: "Polygon", coordinates: [corners.map(([x, y]) => [west + x * side, south + y * side])] };
}

/** Squares of one degree, ten degrees apart. */
export function districts(...all) {
  return all.map((properties, index) => ({
    type: "Feature",
    geometry: square(index * 10),
    properties: { colour: "#ff0000", note: "", ...properties },
  }));
}

export const EACH = { path: "districts/{name}.png", each: "districts", size: [60, 40] };

/** Returns a workspace with the map `town`, with functions to change the map and to make its outputs. */
export async function town(features, outputs, { location = scratchFolder(), layer = {} } = {}) {
  const workspace = openStorage(location);
  const put = (key, text) => workspace.write(key, Buffer.from(text));
  const fixture = {
    location,
    put,
    setFeatures: async (changed) => put("data/districts.fgb", await flatGeobuf(changed)),
    setOutputs: (changed) =>
      put(
        "town.map.json",
        JSON.stringify({
          layers: [{ source: "data/districts.fgb", style: "districts.sld", ...layer }],
          outputs: changed,
        }),
      ),
    load: () => loadMap(workspace, "town"),
    make: async (options) => shortened(await makeOutputs(await fixture.load(), options)),
    read: async (path) => (await workspace.read(`.tilepress/outputs/town/${path}`))?.bytes,
    async paths() {
      const entries = await Array.fromAsync(workspace.list(".tilepress/outputs/"));
      return entries.map(({ key }) => key.replace(".tilepress/outputs/town/", ""));
    },
  };
  await Promise.all([fixture.setFeatures(features), fixture.setOutputs(outputs), put("districts.sld", STYLE)]);
  return fixture;
}

function shortened({ made, removed, problems, ...rest }) {
  const short = (keys) => keys.map((key) => key.replace("outputs/town/", ""));
  return { made: short(made), removed: short(removed), problems: problems.map(({ message }) => message), ...rest };
}
