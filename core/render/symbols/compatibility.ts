export type Compatibility = "standard" | "geoserver";

/** Every point on which GeoServer draws otherwise than SLD 1.0, SE 1.1 or its own manual say. */
export interface Conventions {
  /** Pixels added to the width of an antialiased line or outline. */
  readonly strokeWidening: number;
  /** Where a positive `PerpendicularOffset` moves a line: 1 to its left, -1 to its right. */
  readonly offsetSide: 1 | -1;
  /** Up to this many pixels, an offset moves a ring as it does a line. Beyond, positive is outward. */
  readonly ringOffsetAsLine: number;
  /** Where a positive `DisplacementY` moves a graphic: 1 down, -1 up. */
  readonly displacementDown: 1 | -1;
  /** Whether an image or SVG in a `GraphicStroke` obeys its `Rotation`, as a mark does. */
  readonly rotatesStrokeIcons: boolean;
  /** Whether an image or SVG in a pattern has the right one of its `graphic-margin` on its left, and the reverse. */
  readonly mirrorsIconMargins: boolean;
  /** Whether a mark from an SVG is centred. Otherwise it is off by the space above and to the left of its shapes. */
  readonly centresSvgMarks: boolean;
  /** Whether a label is as high as its glyphs, or has the same box and line spacing for any text. */
  readonly measuresLabelsByGlyphs: boolean;
  /** Whether a label that follows a line loses all but its first line of text. */
  readonly followsWithFirstLine: boolean;
  /** Whether a curved label is set back along its line by half a letter and its spacing, and so is off centre. */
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
