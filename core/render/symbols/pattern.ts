import { InputError } from "../../base/errors.ts";
import type { Unit, VendorOptions } from "../../style/model.ts";
import type { Figure } from "../surface/surface.ts";
import { CONVENTIONS } from "./compatibility.ts";
import type { Emblem } from "./graphic.ts";
import { parseMargin } from "./margin.ts";
import { boxedOutline, polyline } from "./outline.ts";
import { lengthOf } from "./parameters.ts";
import { Picture } from "./picture.ts";
import type { SymbolContext } from "./renderer.ts";
import { scatter, type Spot } from "./scatter.ts";
import { sketch } from "./sketch.ts";

/** A cell stops growing at this many pixels a side, which only one in ground units comes to. */
const MAX_CELL_SIDE = 2048;
/** The pixels that may be painted to make one cell. */
const MAX_CELL_WORK = 2 ** 28;
/** How many cells away a mark may spill. */
const MAX_SPILL = 4;
/** An SVG has this many pixels around it, as in GeoServer. */
const SVG_BORDER = 1;
/** Hatching nearer than this to an axis (as a sine) is drawn along it, since its cell would be too long. */
const LEAST_SLOPE = 0.03;

interface Layout {
  readonly picture: Picture;
  readonly width: number;
  readonly height: number;
  readonly spots: readonly Spot[];
}

/** The cell that repeats to make a `GraphicFill`. */
export function patternCell(
  emblem: Emblem,
  opacity: number,
  unit: Unit,
  options: VendorOptions,
  context: SymbolContext,
): Figure {
  const pixels = (length: number): number => lengthOf(length, unit, context) ?? 0;
  const { displacementDown, mirrorsIconMargins } = CONVENTIONS[context.compatibility];
  const isMark = emblem.picture.artwork.kind === "mark";
  const [top, right, bottom, left] = parseMargin(options.get("graphic-margin")).map(pixels);
  const written = mirrorsIconMargins && !isMark ? [top, left, bottom, right] : [top, right, bottom, left];
  const margin = spacing(emblem.picture, options, pixels) ?? written;
  const layout = scattered(emblem, options, pixels) ?? hatched(emblem, margin) ?? tiled(emblem, margin);
  // A pattern's DisplacementY is upward whatever the conventions.
  const down = -emblem.dy * displacementDown;
  const { picture, width, height } = layout;
  const spots = layout.spots.flatMap(({ x, y, angle }) => wrapped(layout, x + emblem.dx, y + down, angle));
  if (spots.length * Math.min(width * height, (2 * picture.radius) ** 2) > MAX_CELL_WORK) {
    throw new InputError("a pattern's graphics overlap too much: make them smaller or fewer", { fault: "limit" });
  }
  const draw: Figure["draw"] = (canvas) => {
    canvas.save();
    canvas.globalAlpha *= opacity;
    for (const { x, y, angle } of spots) picture.draw(canvas, x, y, angle);
    canvas.restore();
  };
  const rasterize = (): Int32Array =>
    sketch(width, height, (surface, view) => {
      const sheet = surface.createOffscreen();
      for (const { x, y, angle } of spots) picture.paintMark(sheet, view, x, y, angle);
      surface.merge(sheet, { mode: "source-over", opacity });
    });
  return { left: 0, top: 0, right: width, bottom: height, steps: 1, draw, rasterize: isMark ? rasterize : undefined };
}

/** The picture's place in this cell, and in each of its neighbours from which it spills over. */
function wrapped({ picture, width, height }: Layout, x: number, y: number, angle: number): Spot[] {
  const columns = repeats(x, width, picture.radius);
  return repeats(y, height, picture.radius).flatMap((row) => columns.map((column) => ({ x: column, y: row, angle })));
}

function repeats(position: number, period: number, radius: number): number[] {
  const first = ((position % period) + period) % period;
  const all = Array.from({ length: 2 * MAX_SPILL + 1 }, (_, index) => first + (index - MAX_SPILL) * period);
  return all.filter((centre) => centre > -radius && centre < period + radius);
}

/** The margin that makes up `distance`, which QGIS writes for the steps across and down between a pattern's points. */
function spacing(picture: Picture, options: VendorOptions, pixels: (length: number) => number): number[] | undefined {
  const [across, down = across] = (options.get("distance") ?? "").split(",").map((word) => pixels(Number(word)));
  if (!(across > 0 && down > 0) || options.has("graphic-margin")) return undefined;
  const [x, y] = [(across - picture.width) / 2, (down - picture.height) / 2];
  return [y, x, y, x];
}

function side(pixels: number): number {
  return Math.min(MAX_CELL_SIDE, Math.max(1, Math.round(pixels)));
}

/** The graphic's box is stretched to whole pixels, so that lines meet across cells. */
function tiled({ picture, angle }: Emblem, margin: readonly number[]): Layout {
  const whole = Math.max(picture.width + margin[1] + margin[3], picture.height + margin[0] + margin[2]);
  const scale = Math.min(1, MAX_CELL_SIDE / whole);
  const border = picture.artwork.kind === "svg" ? SVG_BORDER : 0;
  const [top, right, bottom, left] = margin.map((length) => length * scale + border);
  const fitted = picture.resized(side(picture.width * scale), side(picture.height * scale));
  const [x, y] = crispCentre(fitted);
  return {
    picture: fitted,
    width: side(picture.width * scale + left + right),
    height: side(picture.height * scale + top + bottom),
    spots: [{ x: Math.round(left) + x, y: Math.round(top) + y, angle }],
  };
}

/** The middle of a box of whole pixels, or half a pixel on where that keeps a hatch's line from blurring. */
function crispCentre({ artwork, finish, width, height }: Picture): [x: number, y: number] {
  if (artwork.kind !== "mark" || !finish.pen) return [width / 2, height / 2];
  const { contours } = artwork.outline;
  const crisp = (Math.max(1, Math.round(finish.pen.width)) % 2) / 2;
  const isRuled = contours.every(({ segments: [from, to, more] }) => !more && (from[0] === to[0] || from[1] === to[1]));
  if (isRuled) return [Math.floor(width / 2) + crisp, Math.floor(height / 2) + crisp];
  return [width / 2, height / 2];
}

/** QGIS writes a line pattern as one turned line, with the distance between the lines as its size. */
function hatched({ picture, angle }: Emblem, margin: readonly number[]): Layout | undefined {
  const { artwork, finish } = picture;
  if (artwork.kind !== "mark" || artwork.outline.hatch === undefined || margin.some(Boolean)) return undefined;
  const [cos, sin] = [Math.cos(artwork.outline.hatch + angle), Math.sin(artwork.outline.hatch + angle)];
  const [isLevel, isUpright] = [Math.abs(sin) < LEAST_SLOPE, Math.abs(cos) < LEAST_SLOPE];
  const width = side(picture.height / (isLevel ? 1 : Math.abs(sin)));
  const height = side(picture.height / (isUpright ? 1 : Math.abs(cos)));
  const [run, rise] = [isUpright ? 0 : width * Math.sign(cos), isLevel ? 0 : height * Math.sign(sin)];

  // All the lines that touch the cell are one path, so that no joint shows in them.
  const lines = [-2, -1, 0, 1, 2].map((step) => {
    const [x, y] = isLevel ? [0, step * height] : [step * width, 0];
    return polyline([x - 3 * run, y - 3 * rise, x + 3 * run, y + 3 * rise]);
  });
  const hatching = new Picture({ ...artwork, outline: { ...boxedOutline(lines), radius: 0 } }, finish, 1, 1);
  const crisp = (Math.round(finish.pen?.width ?? 0) % 2) / 2;
  const spot = { x: Math.floor(width / 2) + crisp, y: Math.floor(height / 2) + crisp, angle: 0 };
  return { picture: hatching, width, height, spots: [spot] };
}

function scattered(emblem: Emblem, options: VendorOptions, pixels: (length: number) => number): Layout | undefined {
  const mode = options.get("random")?.trim().toLowerCase();
  if (mode !== "free" && mode !== "grid") return undefined;
  const size = side(pixels(Number(options.get("random-tile-size")) || 256));
  const spots = scatter(mode, size, emblem.angle, options);
  return { picture: emblem.picture, width: size, height: size, spots };
}
