// These are part of the library's types, so they import nothing: a user's compiler would have to read that too.

export interface TileAddress {
  readonly z: number;
  readonly x: number;
  readonly y: number;
  /** 2 for @2x. */
  readonly scale?: number | undefined;
  /** The id of one of the map's `grids`. Absent: Web Mercator. */
  readonly grid?: string | undefined;
}

export interface Frame {
  /** West, south, east, north, stretched to the image. Absent: the bounds of the data. */
  readonly bbox?: readonly number[] | undefined;
  /** A missing side keeps the aspect of the box. */
  readonly width?: number | undefined;
  readonly height?: number | undefined;
  /** Scales symbols, and the scale denominator, from the standard's 90.714. */
  readonly dpi?: number | undefined;
  readonly antialias?: boolean | undefined;
  /** The scale that rules are chosen by: OGC's formula (the default), measured on the ellipsoid, or declared. */
  readonly scaleDenominator?: "ogc" | "accurate" | number | undefined;
}
