// The map file's `compatibility` setting. Each way in which GeoServer's drawing departs from SLD 1.0, SE 1.1 or its
// own manual is one field of `Conventions`, so that the renderer never tests the setting itself.

export type Compatibility = "standard" | "geoserver";

export interface Conventions {
  /** The pixels that are added to the width of an antialiased line or outline. */
  readonly strokeWidening: number;
  /** The side to which a positive `PerpendicularOffset` moves a line: 1 is its left, and -1 its right. */
  readonly offsetSide: 1 | -1;
  /**
   * Up to this offset in pixels, a line symbolizer moves a ring to one side, like a line. Above it, positive is
   * outward.
   */
  readonly ringOffsetAsLine: number;
  /** The direction in which a positive `DisplacementY` moves a graphic: 1 is down, and -1 up. */
  readonly displacementDown: 1 | -1;
  /** Whether an image or SVG in a `GraphicStroke` obeys its `Rotation`, as a mark does. */
  readonly rotatesStrokeIcons: boolean;
  /** Whether the left and right `graphic-margin` are swapped for an image or SVG in a pattern. */
  readonly mirrorsIconMargins: boolean;
  /** Whether a mark from an SVG is centred. If not, it is shifted by the blank space above and left of its shapes. */
  readonly centresSvgMarks: boolean;
  /** Whether a label's height is that of its glyphs. If not, the box and line spacing are the same for any text. */
  readonly measuresLabelsByGlyphs: boolean;
  /** Whether a label that follows a line loses all but its first line of text. */
  readonly followsWithFirstLine: boolean;
  /** Whether a curved label is shifted back along its line by half a letter and its spacing, and so is off centre. */
  readonly shiftsCurvedLabels: boolean;
  /** What a `GammaValue` above 1 does to a raster: 1 brightens it, -1 darkens it. */
  readonly gammaBrightens: 1 | -1;
}

export const CONVENTIONS: Readonly<Record<Compatibility, Conventions>> = {
  standard: {
    strokeWidening: 0,
    offsetSide: 1,
    ringOffsetAsLine: 0,
    displacementDown: -1,
    rotatesStrokeIcons: true,
    mirrorsIconMargins: false,
    centresSvgMarks: true,
    measuresLabelsByGlyphs: false,
    followsWithFirstLine: false,
    shiftsCurvedLabels: false,
    gammaBrightens: 1,
  },
  geoserver: {
    strokeWidening: 0.5,
    offsetSide: -1,
    ringOffsetAsLine: 3,
    displacementDown: 1,
    rotatesStrokeIcons: false,
    mirrorsIconMargins: true,
    centresSvgMarks: false,
    measuresLabelsByGlyphs: true,
    followsWithFirstLine: true,
    shiftsCurvedLabels: true,
    gammaBrightens: -1,
  },
};
