// Measures the CPU time to paint one feature with each kind of symbolizer, without reading or encoding.
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { Shapes } from "../../core/geometry/path.ts";
import { StyleAssets } from "../../core/render/style-assets.ts";
import { PixelSurface } from "../../core/render/surface/pixel-surface.ts";
import { compileRenderer } from "../../core/render/symbols/compile.ts";
import { pixelView } from "../../core/render/symbols/pixel-view.ts";
import { openStorage } from "../../core/storage/open.ts";
import { parseSld } from "../../core/style/sld/parse.ts";
import * as s from "../render/symbols/sld.ts";
import { seeded } from "../support/random.ts";

const FEATURES = 5000;
const ROUNDS = 5;
const DISC = s.mark("circle", s.fill("#d95f02"), s.stroke("#ffffff"));
const ROTATED = s.rotation(s.column("turn"));
const CASES = {
  "plain mark": s.point(s.graphic(DISC, 8)),
  "mark sized by the data": s.point(s.graphic(DISC, s.column("size"))),
  "SVG icon": s.point(s.graphic(s.external("a.svg"), 16)),
  "SVG icon rotated by the data": s.point(s.graphic(s.external("a.svg"), 16, ROTATED)),
  "SVG icon sized and rotated by the data": s.point(s.graphic(s.external("a.svg"), s.column("size"), ROTATED)),
  "wind barb": s.point(s.graphic(s.mark("windbarbs://default(${size})[m/s]", s.stroke("#000")), 20, ROTATED)),
  "solid line": s.line(s.stroke("#000", 2)),
  "dashed line": s.line(s.stroke("#000", 2, { dasharray: "4 2" })),
  "offset line": s.line(s.stroke("#000", 2), s.offset(4)),
  "graphic stroke": s.line(s.graphicStroke(s.graphic(DISC, 6))),
  "plain fill": s.polygon(s.fill("#a8dadc")),
  hatching: s.polygon(s.graphicFill(s.graphic(s.mark("shape://slash", s.stroke("#000")), 8))),
};

const folder = mkdtempSync(join(tmpdir(), "tilepress-"));
writeFileSync(join(folder, "a.svg"), s.svg('<path d="M10 1 19 19H1Z" fill="#2a9d8f" stroke="#000"/>'));
const columns = ["size", "turn"].map((name) => ({ name, type: "double" }));
const context = {
  scope: { columns },
  ratio: 1,
  pixelsPerMetre: 1,
  antialias: true,
  compatibility: "standard",
  assets: new StyleAssets(openStorage(folder)),
  styleFile: "a.sld",
};
const view = pixelView(256, 256);
const random = seeded(1);

/** Fills `shapes` with a random point, or a ring of 12 vertices that is 24 pixels across. */
function randomShape(shapes, kind) {
  const [x, y] = [random.between(0, 256), random.between(0, 256)];
  const path = { point: shapes.points, line: shapes.lines, polygon: shapes.polygons }[kind].clear();
  for (let i = 0; i < (kind === "point" ? 1 : 13); i++)
    path.add(x + 12 * Math.cos(i / 1.91), y + 12 * Math.sin(i / 1.91));
  path.endRun();
}

for (const [name, text] of Object.entries(CASES)) {
  const [symbolizer] = parseSld(s.sld(s.rule(text)), "a.sld").featureTypeStyles[0].rules[0].symbolizers;
  const renderer = await compileRenderer(symbolizer, context);
  const [shapes, surface] = [new Shapes(), new PixelSurface(view)];
  const times = Array.from({ length: ROUNDS }, () => {
    const before = process.cpuUsage();
    for (let index = 0; index < FEATURES; index++) {
      const values = [random.between(6, 24), random.between(0, 360)];
      randomShape(shapes, symbolizer.kind);
      renderer.paint({ value: (column) => values[column] }, shapes, { view, surface });
    }
    const { user, system } = process.cpuUsage(before);
    return (user + system) / FEATURES;
  });
  console.log(
    `${name.padEnd(40)} ${times[0].toFixed(1).padStart(7)} µs at first ${Math.min(...times)
      .toFixed(1)
      .padStart(7)} µs at best`,
  );
}
rmSync(folder, { recursive: true });
