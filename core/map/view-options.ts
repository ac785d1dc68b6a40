// The options that select a tile or an image. They are part of the library's public types, so this file imports
// nothing: a user's compiler would have to read each import too.

export interface TileAddress {
  readonly z: number;
  readonly x: number;
  readonly y: number;
  /** The pixel ratio: 2 for @2x. Default: 1. */
  readonly scale?: number | undefined;
  /** The id of one of the map's `grids`. Default: Web Mercator. */
  readonly grid?: string | undefined;
}

export interface Frame {
  /** West, south, east and north, stretched to fill the image. Default: the bounds of the data. */
  readonly bbox?: readonly number[] | undefined;
  /** In pixels. If only one side is given, the other follows from the aspect ratio of the box. */
  readonly width?: number | undefined;
  readonly height?: number | undefined;
  /** Scales symbols and the scale denominator. Default: 90.714, the resolution that the OGC standards assume. */
  readonly dpi?: number | undefined;
  readonly antialias?: boolean | undefined;
  /** The scale that selects rules: by OGC's formula (the default), as measured on the ellipsoid, or a given number. */
  readonly scaleDenominator?: "ogc" | "accurate" | number | undefined;
}
