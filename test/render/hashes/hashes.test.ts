// Pins the exact pixels of each renderer version. Cached tiles outlive an upgrade unless `RENDERER_VERSION` rises, so
// a pixel that changed without it would show as a seam between an old tile and a new one.
//
// UPDATE_PICTURES=1 records the scenes that the current version's file lacks. It never replaces a recorded hash.
import { createHash } from "node:crypto";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { RENDERER_VERSION } from "../../../core/map/versions.ts";
import { decode } from "../../support/pictures.ts";
import { SCENES } from "./scenes.ts";

const PATH = join(import.meta.dirname, `renderer-${RENDERER_VERSION}.json`);
const recorded = existsSync(PATH) ? JSON.parse(readFileSync(PATH, "utf8")) : {};

/** Hashes the decoded pixels, since a change to the PNG encoder alone needs no new version. */
async function pixelHash(png) {
  return createHash("sha256")
    .update((await decode(png)).data)
    .digest("hex")
    .slice(0, 16);
}

it.each(Object.keys(SCENES))("draws the recorded pixels for %s", async (name) => {
  const hashes = {};
  for (const [image, png] of Object.entries(await SCENES[name]())) hashes[image] = await pixelHash(png);
  // Blank images all have one hash, and would pin nothing.
  expect(new Set(Object.values(hashes)).size).toBeGreaterThan(Object.keys(hashes).length * 0.8);

  if (!recorded[name] && process.env.UPDATE_PICTURES && !process.env.CI) {
    recorded[name] = hashes;
    writeFileSync(PATH, `${JSON.stringify(recorded, null, 2)}\n`);
  }
  expect(recorded[name], "the scene has no hashes for this version: record them with UPDATE_PICTURES=1").toBeDefined();
  expect(hashes, "pixels have changed: if that is meant, raise RENDERER_VERSION").toEqual(recorded[name]);
});

it("has a scene for all that is recorded", () => {
  expect(Object.keys(SCENES)).toEqual(expect.arrayContaining(Object.keys(recorded)));
});
