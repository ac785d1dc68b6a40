// The time and the peak memory for posters of the example map. Memory should not grow with a poster's area.

import { drawPoster } from "../../core/map/draw-poster.ts";
import { loadMap } from "../../core/map/load.ts";
import { imageView } from "../../core/map/views.ts";
import { openStorage } from "../../core/storage/open.ts";

const map = await loadMap(openStorage("examples/world"), "world");
for (const side of [5000, 10_000]) {
  const began = performance.now();
  const view = await imageView(map, { crs: "EPSG:4326", bbox: [-20, 10, 40, 70], width: side, height: side, dpi: 300 });
  let bytes = 0;
  for await (const chunk of await drawPoster(map, view, "png")) bytes += chunk.length;
  const seconds = ((performance.now() - began) / 1000).toFixed(1);
  const peak = (process.resourceUsage().maxRSS / 1024).toFixed(0);
  console.log(`poster of ${side} px a side: ${seconds} s, ${(bytes / 1e6).toFixed(1)} MB, peak memory ${peak} MB`);
}
