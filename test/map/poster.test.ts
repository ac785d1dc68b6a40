import { buffer } from "node:stream/consumers";
import { expect, test } from "vitest";
import { drawPoster } from "../../core/map/draw-poster.ts";
import { loadMap } from "../../core/map/load.ts";
import { imageView } from "../../core/map/views.ts";
import { drawImage } from "../../core/render/render.ts";
import { openStorage } from "../../core/storage/open.ts";
import { decode, differingPixels } from "../support/pictures.ts";

const world = await loadMap(openStorage("examples/world"), "world");

test("a poster drawn in strips is the picture that one render gives, labels and all", async () => {
  const view = await imageView(world, {
    bbox: [-130, 20, 150, 56],
    crs: "EPSG:4326",
    width: 8400,
    height: 1080,
    dpi: 200,
  });
  const strips = await drawPoster(world, view, "png");
  expect(strips).not.toBeInstanceOf(Uint8Array);
  const [poster, whole] = [await decode(await buffer(strips)), await decode(await drawImage(world, view, "png"))];
  expect(differingPixels(poster, whole, 4).length).toBe(0);
});

test("a poster stops when it is cancelled", async () => {
  const controller = new AbortController();
  const view = await imageView(world, { width: 10_000, height: 10_000 });
  const reading = buffer(await drawPoster(world, view, "png", { signal: controller.signal }));
  controller.abort(new Error("cancelled"));
  await expect(reading).rejects.toThrow("cancelled");
});

test("a JPEG too large to hold is refused", async () => {
  const view = await imageView(world, { width: 20_000, height: 20_000 });
  await expect(drawPoster(world, view, "jpg")).rejects.toMatchObject({ fault: "limit" });
});
