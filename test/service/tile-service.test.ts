import { expect, it } from "vitest";
import { TileService } from "../../core/service/tile-service.ts";
import { flatGeobuf } from "../support/flatgeobuf.ts";
import { folderStores, publish } from "../support/jobs.ts";
import { area, buildings, sld, townFiles } from "../support/town.ts";

const VILLAGE = buildings(6);
const TILE = { z: 14, x: 8624, y: 5755, format: "png", scale: 1 };

it("draws a tile again after its files are saved, and keeps serving while they are broken", async () => {
  const stores = folderStores(await townFiles(VILLAGE));
  const service = new TileService(stores);
  const answers = [await service.tile("town", TILE), await service.tile("town", TILE)];
  await stores.put({ "styles/buildings.sld": sld(area("#0000ff")) });
  answers.push(await service.tile("town", TILE));
  await stores.put({ "styles/buildings.sld": "<broken" });
  answers.push(await service.tile("town", TILE), await service.tile("town", { ...TILE, scale: 2 }));
  expect(answers.map(({ cache }) => cache)).toEqual(["miss", "hit", "miss", "hit", "miss"]);
  expect(await service.status("town")).toMatchObject({ state: "stale", error: { file: "styles/buildings.sld" } });
});

it("serves a lone FlatGeobuf file as it was published when a broken map file comes beside it", async () => {
  const stores = folderStores({ "town.fgb": await flatGeobuf(VILLAGE) });
  await publish(stores, "town");
  await stores.put({ "town.map.json": "{" });
  expect((await new TileService(stores).status("town")).state).toBe("stale");
});
