// Property tests: the kernels paint random shapes as Skia does.

import { createCanvas } from "@napi-rs/canvas";
import { describe, expect, it } from "vitest";
import { Path } from "../../../core/geometry/path.ts";
import { BLENDS } from "../../../core/render/surface/blend.ts";
import { PixelSurface } from "../../../core/render/surface/pixel-surface.ts";
import { SizedSymbol } from "../../../core/render/symbols/graphics/sized-symbol.ts";
import { builtInMark } from "../../../core/render/symbols/graphics/symbol-source.ts";
import { cutDashes, dashesOf } from "../../../core/render/symbols/lines/dashes.ts";
import { markNames } from "../../../core/render/symbols/marks/named.ts";
import { pixelView } from "../../../core/render/symbols/pixel-view.ts";
import { seeded } from "../../support/random.ts";

const ROUNDS = 60 * Number(process.env.FUZZ ?? 1);
const SIDE = 64;
/** Skia draws this many times larger and is averaged down, because its antialiasing is coarser than the kernels'. */
const SUPERSAMPLING = 4;
const VIEW = pixelView(SIDE, SIDE);
const SOLID = { kind: "colour", colour: { red: 0, green: 0, blue: 0, alpha: 1 } };

function paintWithKernels(paint) {
  const surface = new PixelSurface(VIEW);
  paint(surface);
  const { data } = surface.bitmap();
  surface.release();
  return data;
}

function paintWithSkia(draw) {
  const context = createCanvas(SIDE * SUPERSAMPLING, SIDE * SUPERSAMPLING).getContext("2d");
  context.scale(SUPERSAMPLING, SUPERSAMPLING);
  draw(context);
  const { data } = context.getImageData(0, 0, SIDE * SUPERSAMPLING, SIDE * SUPERSAMPLING);
  const coverage = new Float32Array(SIDE * SIDE);
  for (let i = 0; i < data.length / 4; i++) {
    const [x, y] = [
      Math.floor((i % (SIDE * SUPERSAMPLING)) / SUPERSAMPLING),
      Math.floor(i / (SIDE * SUPERSAMPLING * SUPERSAMPLING)),
    ];
    coverage[y * SIDE + x] += data[i * 4 + 3] / SUPERSAMPLING ** 2;
  }
  return coverage;
}

/**
 * Almost no pixel may be wrong by over half, and edge pixels must be right on average. Two outliers are allowed,
 * because both rasterizers approximate a pixel in which several edges meet.
 */
function expectAlike(paint, draw, what) {
  const [actual, expected] = [paintWithKernels(paint), paintWithSkia(draw)];
  const errors = [...expected].map((alpha, pixel) => Math.abs(alpha - actual[pixel * 4 + 3]) / 255);
  const edge = expected.filter((alpha) => alpha > 0 && alpha < 255).length;
  const total = errors.reduce((sum, error) => sum + error, 0);
  expect.soft(errors.filter((error) => error > 0.55).length, `pixels far off in ${what}`).toBeLessThanOrEqual(2);
  expect.soft(total, `total error in ${what}`).toBeLessThanOrEqual(2 + edge * 0.06);
}

function randomRuns(random, closed) {
  return Array.from({ length: random.integer(1, 2) }, () => {
    const spread = random.pick([0, 0, 40, 2000]);
    const vertex = () => [random.between(-spread, SIDE + spread), random.between(-spread, SIDE + spread)];
    const run = Array.from({ length: random.integer(3, 6) }, vertex);
    return closed ? [...run, run[0]] : run;
  });
}

function pathOf(runs) {
  const path = new Path();
  for (const run of runs) {
    for (const [x, y] of run) path.add(x, y);
    path.endRun();
  }
  return path;
}

function addRuns(context, runs, closed) {
  for (const [first, ...others] of runs) {
    context.moveTo(...first);
    for (const vertex of others) context.lineTo(...vertex);
    if (closed) context.closePath();
  }
}

function randomPen(random) {
  const width = random.pick([0.5, 1, random.between(1, 3), random.between(3, 16)]);
  const [cap, join] = [random.pick(["butt", "round", "square"]), random.pick(["mitre", "round", "bevel"])];
  return { paint: SOLID, width, cap, join, mitreLimit: 1.75 };
}

function strokeWith(context, { width, cap, join, mitreLimit }) {
  Object.assign(context, {
    lineWidth: width,
    lineCap: cap,
    lineJoin: join.replace("tre", "ter"),
    miterLimit: mitreLimit,
  });
  context.stroke();
}

function forEachRound(check) {
  return () => {
    for (let round = 0; round < ROUNDS; round++) check(seeded(round), `round ${round}`);
  };
}

describe("the rasterizer paints what Skia paints", () => {
  it(
    "in fills, by either rule",
    forEachRound((random, round) => {
      const [runs, rule] = [randomRuns(random, true), random.pick(["evenodd", "nonzero"])];
      const draw = (context) => {
        addRuns(context, runs, true);
        context.fill(rule);
      };
      expectAlike((surface) => surface.fill(pathOf(runs), SOLID, rule), draw, `${round}, ${rule}`);
    }),
  );

  it(
    "in strokes, with all caps and joins",
    forEachRound((random, round) => {
      const closed = random() < 0.4;
      const [runs, pen] = [randomRuns(random, closed), randomPen(random)];
      const draw = (context) => {
        addRuns(context, runs, closed);
        strokeWith(context, pen);
      };
      expectAlike(
        (surface) => surface.stroke(pathOf(runs), pen),
        draw,
        `${round}, ${pen.width} ${pen.cap} ${pen.join}`,
      );
    }),
  );

  it(
    "in dashes",
    forEachRound((random, round) => {
      const [runs, pen] = [randomRuns(random, false), randomPen(random)];
      const [lengths, offset] = [[1, 2, 3].map(() => pen.width + random.between(2, 14)), random.between(0, 30)];
      const dashed = cutDashes(pathOf(runs), dashesOf(lengths, offset), [-20, -20, SIDE + 20, SIDE + 20], new Path());
      const draw = (context) => {
        addRuns(context, runs, false);
        context.setLineDash(lengths);
        context.lineDashOffset = offset;
        strokeWith(context, pen);
      };
      expectAlike((surface) => surface.stroke(dashed, pen), draw, `${round}, ${pen.width} ${pen.cap} ${pen.join}`);
    }),
  );

  it(
    "in marks",
    forEachRound((random, round) => {
      const name = random.pick([...markNames()]);
      const [source, size, angle] = [builtInMark(name), random.between(12, 40), random.between(0, 7)];
      const style = {
        opacity: 1,
        ...(random() < 0.5 ? { fill: SOLID } : { stroke: { ...randomPen(random), width: random.between(1, 4) } }),
      };
      const symbol = new SizedSymbol(source, style, size * source.outline.width, size);
      const paint = (surface) => symbol.paintMark(surface, VIEW, 31.3, 32.6, angle);
      expectAlike(paint, (context) => symbol.draw(context, 31.3, 32.6, angle), `${round}, ${name}`);
    }),
  );

  it.each(Object.keys(BLENDS).filter((mode) => mode !== "destination"))("in the blend mode %s", (mode) => {
    const random = seeded(7);
    const square = pathOf([
      [
        [0, 0],
        [SIDE, 0],
        [SIDE, SIDE],
        [0, SIDE],
        [0, 0],
      ],
    ]);
    for (let round = 0; round < 12; round++) {
      const colours = [0, 1].map(() => {
        const [red, green, blue] = [0, 1, 2].map(() => random.integer(20, 200));
        return { red, green, blue, alpha: random.pick([1, 0.8, 0.6]) };
      });
      const context = createCanvas(1, 1).getContext("2d");
      const actual = paintWithKernels((surface) => {
        for (const colour of colours) {
          surface.fill(square, { kind: "colour", colour });
          context.fillStyle = `rgba(${Object.values(colour).join()})`;
          context.fillRect(0, 0, 1, 1);
          surface.mode = context.globalCompositeOperation = mode;
        }
      });
      const { data } = context.getImageData(0, 0, 1, 1);
      const errors = [...data].map((value, channel) =>
        Math.abs((channel < 3 ? (value * data[3]) / 255 : value) - actual[channel]),
      );
      expect(Math.max(...errors), JSON.stringify(colours)).toBeLessThanOrEqual(5);
    }
  });
});
