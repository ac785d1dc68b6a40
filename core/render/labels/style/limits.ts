// Computes upper bounds on the size and position of a symbolizer's labels. A tile needs them before it reads any
// feature, to know how wide a buffer to read. They come from the style, and from a scan of the data for sizes that are
// attributes.
import type { GeometryType } from "../../../geometry/geometry.ts";
import type { Parameter } from "../../symbols/parameters.ts";
import { absoluteBound, type UpperBound } from "../../symbols/upper-bound.ts";
import { LINE_HEIGHT } from "../../text/block.ts";
import type { BufferSize } from "../../view.ts";
import { MAX_FONT_SIZE, textLimitsOf } from "./font.ts";
import type { LabelStyle } from "./label-style.ts";
import { MAX_DISTANCE } from "./options.ts";

/** Limits on the labels of one symbolizer in a tile, in pixels. */
export interface LabelLimits {
  /** The greatest width and height of a label before it is rotated. */
  readonly maxSize: BufferSize;
  /** The greatest `Displacement` or `PerpendicularOffset` of a label. */
  readonly maxShift: number;
  /** How far a label can extend beyond the envelope of its feature. */
  readonly buffer: BufferSize;
  /** The greatest size of a box around all the candidates of one anchor. */
  readonly candidateSpan: BufferSize;
  /** `candidateSpan` plus `spaceAround`, or 0 if each anchor has only one candidate. */
  readonly displacementSpan: BufferSize;
  /** How far a chain of conflicts is followed. It depends only on the style, so that an upload cannot change it. */
  readonly searchRange: BufferSize;
  /** The least distance between two labels of one group, or 0 if they need not be kept apart. */
  readonly groupSpacing: number;
  /** How far a grouped label can run on along the other lines of its group, in each direction. */
  readonly groupOverrun: number;
  /** The cell size of the grid that thins out dense points. */
  readonly thinningCell: number;
  /** The cell size of the grid that limits how many labels may be displaced, or 0 if there is no such grid. */
  readonly displacementCell: number;
  /** How much `buffer.x` shrinks for each pixel by which a label is narrower than `maxSize.x`. */
  readonly bufferPerWidth: number;
  /** Whether every feature is a line or a polygon that its label must fit on. */
  readonly mustFit: boolean;
}

/** The greatest values that a label's size depends on. The keys are stored in releases, so they must not change. */
type Maxima = Record<"size" | "halo" | "shield" | "dx" | "dy" | "offset" | "anchorX" | "anchorY", number>;

/** Scans the data for the greatest value of a size that the style takes from an attribute. */
export type MeasureMaximum = (name: keyof Maxima, bound: Exclude<UpperBound, number>) => Promise<number>;

/** In style pixels. These replace sizes from the data in the limits that must not depend on the data. */
const TYPICAL = { size: 14, halo: 1, shield: 16, dx: 8, dy: 8, offset: 8, anchorX: 0.5, anchorY: 0.5 };
/** In style pixels. A tile leaves out a label whose displacement or offset is greater. */
const MAX_SHIFT = 4096;
/** The farthest that an `AnchorPoint` is taken to lie from the label's centre, in multiples of the label's size. */
const MAX_ANCHOR_OFFSET = 8;
const DEFAULT_GROUP_SPACING = 256;
const MAX_DISPLACEMENT_CELL = 128;

export async function measureLimits(
  style: LabelStyle,
  type: GeometryType | undefined,
  measure: MeasureMaximum,
): Promise<LabelLimits> {
  const { options, ratio } = style;
  const bounds = boundsOf(style);
  const names = Object.keys(bounds) as (keyof Maxima)[];
  const maxima = async (fromData: MeasureMaximum): Promise<Maxima> => {
    const entries = names.map(async (name) => {
      const bound = bounds[name];
      return [name, typeof bound === "number" ? bound : await fromData(name, bound)];
    });
    return Object.fromEntries(await Promise.all(entries)) as Maxima;
  };
  const typical = await maxima(async (name) => TYPICAL[name] * (name.startsWith("anchor") ? 1 : ratio));
  const actual = sizeLimitsOf(await maxima(measure), style, type);
  const { candidateSpan } = sizeLimitsOf(typical, style, type);

  const isGrouped = options.group && (options.repeat > 0 || !options.labelAllGroup);
  const groupSpacing = isGrouped ? Math.min(MAX_DISTANCE * ratio, options.repeat || DEFAULT_GROUP_SPACING * ratio) : 0;
  const size = Math.min(typical.size, MAX_FONT_SIZE * ratio);
  const padding = Math.max(0, options.spaceAround);
  const isDisplaceable =
    options.maxDisplacement > 0 && options.conflictResolution && !(style.alongLine && /Line|Polygon/.test(type ?? ""));
  const searchRangeFor = (length: number): number => Math.max(length, 10 * size) + 4 * padding + 2 * groupSpacing;
  const isOnLines = options.group && style.alongLine && !type?.endsWith("Point");
  return {
    ...actual,
    searchRange: { x: searchRangeFor(candidateSpan.x), y: searchRangeFor(candidateSpan.y) },
    displacementSpan: hasChoices(style)
      ? { x: actual.candidateSpan.x + padding, y: actual.candidateSpan.y + padding }
      : square(0),
    groupSpacing,
    mustFit: style.alongLine
      ? options.followLine && !options.group && /Line|Polygon/.test(type ?? "")
      : options.goodnessOfFit > 0 && /Polygon/.test(type ?? ""),
    displacementCell: isDisplaceable
      ? Math.min(MAX_DISPLACEMENT_CELL * ratio, 6 * size + 2 * (options.maxDisplacement + padding))
      : 0,
    groupOverrun: isOnLines ? actual.maxSize.x / 2 : 0,
    thinningCell: Math.max(2, 0.7 * Math.min(size, ...(style.font.sizes[0].values ?? [6 * ratio]))),
  };
}

/** Returns each size's greatest value if the style tells it, or else a function that returns the size for a feature. */
function boundsOf(style: LabelStyle): Record<keyof Maxima, UpperBound> {
  const offCentre = ({ values, at, ...rest }: Parameter<number>): UpperBound =>
    absoluteBound({ ...rest, values: values?.map((value) => value - 0.5), at: (feature) => at(feature) - 0.5 });
  const { sizes } = style.font;
  const listed = sizes.every(({ values }) => values) ? sizes.flatMap(({ values }) => values ?? []) : undefined;
  return {
    size: listed
      ? listed.reduce((a, b) => Math.max(a, b))
      : (feature) => Math.max(...sizes.map(({ at }) => at(feature))),
    halo: absoluteBound(style.haloRadius),
    shield: style.shield?.buffer ?? 0,
    dx: absoluteBound(style.dx),
    dy: absoluteBound(style.dy),
    offset: absoluteBound(style.offset),
    anchorX: offCentre(style.anchorX),
    anchorY: offCentre(style.anchorY),
  };
}

/** Returns the limits that follow from the greatest sizes. An undefined `type` stands for any geometry type. */
function sizeLimitsOf(
  maxima: Maxima,
  style: LabelStyle,
  type: GeometryType | undefined,
): Omit<
  LabelLimits,
  "searchRange" | "displacementSpan" | "groupSpacing" | "groupOverrun" | "thinningCell" | "displacementCell" | "mustFit"
> {
  const { options, alongLine, ratio } = style;
  const maxDisplacement = options.maxDisplacementInTile;
  const [dx, dy, offset] = [maxima.dx, maxima.dy, maxima.offset].map((shift) => Math.min(shift, MAX_SHIFT * ratio));
  const maxSize = maxSizeOf(maxima, style);
  const [points, lines, polygons] = ["Point", "LineString", "Polygon"].map(
    (kind) => !type || type === "GeometryCollection" || type.endsWith(kind),
  );

  // Labels that are placed at a point.
  const mayRotate =
    style.rotation.values?.some((degrees) => degrees !== 0) !== false ||
    (polygons && options.polygonAlign !== "manual");
  const withRotation = ({ x, y }: BufferSize): BufferSize =>
    mayRotate ? square(Math.hypot(x, y) + maxSize.y / 2) : { x, y };
  const anchorFraction = (offCentre: number): number =>
    Math.max(0.5 + Math.min(offCentre, MAX_ANCHOR_OFFSET), maxDisplacement > 0 && points ? 1 : 0);
  const radius = maxDisplacement > 0 ? maxDisplacement + Math.hypot(dx, dy) : 0;
  const pointBuffer = withRotation({
    x: Math.max(dx, radius) + anchorFraction(maxima.anchorX) * maxSize.x + (maxSize.x - maxSize.text.x) / 2,
    y: Math.max(dy, radius) + anchorFraction(maxima.anchorY) * maxSize.y + (maxSize.y - maxSize.text.y) / 2,
  });
  const isSpread = hasChoices(style) || options.independentGraphic;
  const pointSpan = isSpread ? { x: 2 * pointBuffer.x, y: 2 * pointBuffer.y } : withRotation(maxSize);

  // Labels that are placed along a line.
  const lineOffset = 2 * offset + Math.hypot(dx, dy) + maxSize.y;
  const lineBuffer = options.followLine && !style.shield ? lineOffset : lineOffset + maxSize.x / 2;
  const lineSpan = maxSize.x + 2 * (lineOffset + maxDisplacement);

  const hasLine = alongLine && (lines || polygons);
  const slide = !alongLine && lines ? 2 * maxDisplacement : 0;
  const [buffer, span] = [pointBuffer, { x: pointSpan.x + slide, y: pointSpan.y + slide }].map((about) =>
    hasLine && !points ? square(0) : about,
  );
  const bufferFollowsWidth = !mayRotate && !style.shield && !hasLine;
  return {
    maxSize: { x: maxSize.x, y: maxSize.y },
    maxShift: Math.max(dx, dy, offset),
    buffer: hasLine ? { x: Math.max(buffer.x, lineBuffer), y: Math.max(buffer.y, lineBuffer) } : buffer,
    candidateSpan:
      hasLine || slide > 0
        ? { x: Math.max(span.x, hasLine ? lineSpan : 0), y: Math.max(span.y, hasLine ? lineSpan : 0) }
        : span,
    bufferPerWidth: bufferFollowsWidth ? anchorFraction(maxima.anchorX) : 0,
  };
}

/**
 * Returns the greatest size of a label, and of its text alone. The text has half an em extra on each side for
 * overhanging glyphs.
 */
function maxSizeOf(maxima: Maxima, { options, shield, ratio }: LabelStyle): BufferSize & { text: BufferSize } {
  const size = Math.min(maxima.size, MAX_FONT_SIZE * ratio);
  const { width, lines } = textLimitsOf(size, options);
  const text = { x: width + size, y: lines * (LINE_HEIGHT * size + 0.5) + size };
  const [top, right, bottom, left] = options.graphicMargin.map((side) => (shield ? Math.max(0, side) : 0));
  const haloWidth = 2 * Math.min(maxima.halo, MAX_SHIFT * ratio);
  const shieldSize = 2 * Math.min(maxima.shield, MAX_SHIFT * ratio);
  const resized = shield && options.graphicResize !== "none" ? shieldSize + 1 : 0;
  const x = Math.max(text.x + haloWidth, text.x + left + right + resized, shieldSize);
  const y = Math.max(text.y + haloWidth, text.y + top + bottom + resized, shieldSize);
  return { x, y: shield && options.graphicResize === "proportional" ? Math.max(y, x / 2) : y, text };
}

/** Whether an anchor can have more than one candidate. */
function hasChoices({ options }: LabelStyle): boolean {
  return options.maxDisplacement > 0 || options.polygonAlign !== "manual" || options.fontShrinkSizeMin > 0;
}

function square(side: number): BufferSize {
  return { x: side, y: side };
}
