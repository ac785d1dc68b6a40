// Builds the cell that repeats to make a `GraphicFill`. There are three layouts: one graphic with a margin, QGIS's
// hatching, and GeoServer's random fill. A graphic that overflows the cell is drawn again on the opposite side, so that
// the cells join without a seam.
import { InputError } from "../../../base/errors.ts";
import type { Unit, VendorOptions } from "../../../style/model.ts";
import type { Drawable } from "../../surface/surface.ts";
import { CONVENTIONS } from "../compatibility.ts";
import type { SymbolContext } from "../context.ts";
import { parseMargin } from "../graphics/margin.ts";
import type { PlacedGraphic } from "../graphics/placed-graphic.ts";
import { SizedSymbol } from "../graphics/sized-symbol.ts";
import { boxedOutline, polyline } from "../marks/outline.ts";
import { lengthOf } from "../parameters.ts";
import { paintSprite } from "../pixel-view.ts";
import { randomPositions, type CellPosition } from "./random-fill.ts";

/** The side of a cell is clamped to this many pixels. In practice only sizes in ground units get this large. */
const MAX_CELL_SIDE = 2048;
/** The most pixels that may be painted to make one cell. */
const MAX_CELL_WORK = 2 ** 28;
/** How many cells a graphic may overflow into, in each direction. */
const MAX_OVERFLOW_CELLS = 4;
/** An SVG has this many pixels around it, as in GeoServer. */
const SVG_BORDER = 1;
/** Hatching whose sine to an axis is below this is drawn along the axis, because its cell would be too long. */
const MIN_SLOPE = 0.03;

interface Layout {
  readonly symbol: SizedSymbol;
  readonly width: number;
  readonly height: number;
  readonly positions: readonly CellPosition[];
}

export function createPatternCell(
  placed: PlacedGraphic,
  opacity: number,
  unit: Unit,
  options: VendorOptions,
  context: SymbolContext,
): Drawable {
  const pixels = (length: number): number => lengthOf(length, unit, context) ?? 0;
  const { displacementDown, mirrorsIconMargins } = CONVENTIONS[context.compatibility];
  const isMark = placed.symbol.source.kind === "mark";
  const [top, right, bottom, left] = parseMargin(options.get("graphic-margin")).map(pixels);
  const written = mirrorsIconMargins && !isMark ? [top, left, bottom, right] : [top, right, bottom, left];
  const margin = marginFromDistance(placed.symbol, options, pixels) ?? written;
  const layout = randomLayout(placed, options, pixels) ?? hatchLayout(placed, margin) ?? gridLayout(placed, margin);
  // In a pattern, a positive DisplacementY is upward in both compatibility modes.
  const down = -placed.dy * displacementDown;
  const { symbol, width, height } = layout;
  const positions = layout.positions.flatMap(({ x, y, angle }) => wrapAround(layout, x + placed.dx, y + down, angle));
  if (positions.length * Math.min(width * height, (2 * symbol.radius) ** 2) > MAX_CELL_WORK) {
    throw new InputError("a pattern's graphics overlap too much: make them smaller or fewer", { fault: "limit" });
  }
  const draw: Drawable["draw"] = (canvas) => {
    canvas.save();
    canvas.globalAlpha *= opacity;
    for (const { x, y, angle } of positions) symbol.draw(canvas, x, y, angle);
    canvas.restore();
  };
  const rasterize = (): Int32Array =>
    paintSprite(width, height, (surface, view) => {
      const offscreen = surface.createOffscreen();
      for (const { x, y, angle } of positions) symbol.paintMark(offscreen, view, x, y, angle);
      surface.merge(offscreen, { mode: "source-over", opacity });
    });
  return {
    left: 0,
    top: 0,
    right: width,
    bottom: height,
    subpixels: 1,
    draw,
    rasterize: isMark ? rasterize : undefined,
  };
}

/** Returns the symbol's position in this cell, and in each neighbouring cell from which it overflows into this one. */
function wrapAround({ symbol, width, height }: Layout, x: number, y: number, angle: number): CellPosition[] {
  const columns = visibleCopies(x, width, symbol.radius);
  return visibleCopies(y, height, symbol.radius).flatMap((row) =>
    columns.map((column) => ({ x: column, y: row, angle })),
  );
}

function visibleCopies(position: number, period: number, radius: number): number[] {
  const first = ((position % period) + period) % period;
  const all = Array.from(
    { length: 2 * MAX_OVERFLOW_CELLS + 1 },
    (_, index) => first + (index - MAX_OVERFLOW_CELLS) * period,
  );
  return all.filter((centre) => centre > -radius && centre < period + radius);
}

/**
 * Converts the `distance` option, QGIS's horizontal and vertical step between graphics, to a margin. Returns undefined
 * if the option is absent or invalid, or if `graphic-margin` is set.
 */
function marginFromDistance(
  symbol: SizedSymbol,
  options: VendorOptions,
  pixels: (length: number) => number,
): number[] | undefined {
  const [across, down = across] = (options.get("distance") ?? "").split(",").map((word) => pixels(Number(word)));
  if (!(across > 0 && down > 0) || options.has("graphic-margin")) return undefined;
  const [x, y] = [(across - symbol.width) / 2, (down - symbol.height) / 2];
  return [y, x, y, x];
}

function cellSide(pixels: number): number {
  return Math.min(MAX_CELL_SIDE, Math.max(1, Math.round(pixels)));
}

/** Lays out one graphic per cell. Its box is stretched to whole pixels, so that lines meet across cells. */
function gridLayout({ symbol, angle }: PlacedGraphic, margin: readonly number[]): Layout {
  const whole = Math.max(symbol.width + margin[1] + margin[3], symbol.height + margin[0] + margin[2]);
  const scale = Math.min(1, MAX_CELL_SIDE / whole);
  const border = symbol.source.kind === "svg" ? SVG_BORDER : 0;
  const [top, right, bottom, left] = margin.map((length) => length * scale + border);
  const fitted = symbol.resized(cellSide(symbol.width * scale), cellSide(symbol.height * scale));
  const [x, y] = crispCentre(fitted);
  return {
    symbol: fitted,
    width: cellSide(symbol.width * scale + left + right),
    height: cellSide(symbol.height * scale + top + bottom),
    positions: [{ x: Math.round(left) + x, y: Math.round(top) + y, angle }],
  };
}

/** Returns the centre of the symbol's box, moved by up to a pixel if that keeps horizontal and vertical lines sharp. */
function crispCentre({ source, style, width, height }: SizedSymbol): [x: number, y: number] {
  if (source.kind !== "mark" || !style.stroke) return [width / 2, height / 2];
  const { contours } = source.outline;
  const crisp = (Math.max(1, Math.round(style.stroke.width)) % 2) / 2;
  const isAxisAligned = contours.every(
    ({ segments: [from, to, more] }) => !more && (from[0] === to[0] || from[1] === to[1]),
  );
  if (isAxisAligned) return [Math.floor(width / 2) + crisp, Math.floor(height / 2) + crisp];
  return [width / 2, height / 2];
}

/**
 * Lays out unbroken parallel lines, or returns undefined for any other graphic. QGIS writes a line pattern as one
 * rotated line mark, whose size is the distance between the lines.
 */
function hatchLayout({ symbol, angle }: PlacedGraphic, margin: readonly number[]): Layout | undefined {
  const { source, style } = symbol;
  if (source.kind !== "mark" || source.outline.hatch === undefined || margin.some(Boolean)) return undefined;
  const [cos, sin] = [Math.cos(source.outline.hatch + angle), Math.sin(source.outline.hatch + angle)];
  const [isHorizontal, isVertical] = [Math.abs(sin) < MIN_SLOPE, Math.abs(cos) < MIN_SLOPE];
  const width = cellSide(symbol.height / (isHorizontal ? 1 : Math.abs(sin)));
  const height = cellSide(symbol.height / (isVertical ? 1 : Math.abs(cos)));
  const [run, rise] = [isVertical ? 0 : width * Math.sign(cos), isHorizontal ? 0 : height * Math.sign(sin)];

  // All the lines that touch the cell are one path, so that no joint shows in them.
  const lines = [-2, -1, 0, 1, 2].map((step) => {
    const [x, y] = isHorizontal ? [0, step * height] : [step * width, 0];
    return polyline([x - 3 * run, y - 3 * rise, x + 3 * run, y + 3 * rise]);
  });
  const hatching = new SizedSymbol({ ...source, outline: { ...boxedOutline(lines), radius: 0 } }, style, 1, 1);
  const crisp = (Math.round(style.stroke?.width ?? 0) % 2) / 2;
  const position = { x: Math.floor(width / 2) + crisp, y: Math.floor(height / 2) + crisp, angle: 0 };
  return { symbol: hatching, width, height, positions: [position] };
}

function randomLayout(
  placed: PlacedGraphic,
  options: VendorOptions,
  pixels: (length: number) => number,
): Layout | undefined {
  const mode = options.get("random")?.trim().toLowerCase();
  if (mode !== "free" && mode !== "grid") return undefined;
  const size = cellSide(pixels(Number(options.get("random-tile-size")) || 256));
  const positions = randomPositions(mode, size, placed.angle, options);
  return { symbol: placed.symbol, width: size, height: size, positions };
}
