// Counts the round trips to S3 that a tile waits for, against a local S3 with 20 ms added to each request.
import { drawTile } from "../../core/map/draw-tile.ts";
import { loadMap } from "../../core/map/load.ts";
import { buildOverviews } from "../../core/publish/overviews/build.ts";
import { openFlatGeobuf } from "../../core/sources/flatgeobuf/reader.ts";
import { openStorage } from "../../core/storage/open.ts";
import { startAws } from "../support/aws.ts";
import { tileAt } from "../support/features.ts";
import { placesIn, SCENES, writeScene } from "./support/scenes.ts";

const LATENCY_MS = 20;
const WARM_TILES = 8;
const aws = await startAws();

/** Pages are cached by the storage's location, so under a new name a source is cold again. */
let aliases = 0;
function cold(storage) {
  const methods = ["read", "stat", "write", "list", "delete"].map((name) => [name, storage[name].bind(storage)]);
  return { ...Object.fromEntries(methods), remote: true, location: `${storage.location}#${aliases++}` };
}

async function roundTrips(work) {
  aws.proxy.reset();
  aws.proxy.latency = LATENCY_MS;
  await work();
  return aws.proxy.roundTrips();
}

async function measure(storage, scene) {
  const [first, ...others] = placesIn(scene, WARM_TILES + 1);
  const counts = { cold: [], warm: [] };
  for (let z = scene.zooms[0]; z <= scene.zooms[1]; z++) {
    const workspace = cold(storage);
    const opening = await roundTrips(() => openFlatGeobuf(workspace, "map.fgb"));
    const map = await loadMap(workspace, "map");
    const draw = (place) => roundTrips(() => drawTile(map, { ...tileAt(z, ...place), format: "png" }));
    counts.cold.push(opening + (await draw(first)));
    for (const place of others) counts.warm.push(await draw(place));
  }
  const summary = (numbers) =>
    `median ${numbers.toSorted((a, b) => a - b)[numbers.length >> 1]}, most ${Math.max(...numbers)}`;
  return `cold source: ${summary(counts.cold)}; warm: ${summary(counts.warm)}`;
}

try {
  console.log("The count for a cold source includes reading its header.");
  for (const [name, scene] of Object.entries(SCENES)) {
    aws.proxy.reset();
    const storage = openStorage(await aws.createBucket(name));
    await writeScene(storage, "map", scene, [[0, 0]]);
    console.log(`${name} (${scene.description})\n  from the file  ${await measure(storage, scene)}`);
    aws.proxy.reset();
    await buildOverviews(await loadMap(storage, "map"));
    console.log(`  published      ${await measure(storage, scene)}`);
  }
} finally {
  await aws.stop();
}
