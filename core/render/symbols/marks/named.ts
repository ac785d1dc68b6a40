// The marks that have a fixed name: SLD's well-known names, GeoServer's `shape://` and `extshape://`, and QGIS's.
import { arrowOutline } from "./arrow.ts";
import { boxedOutline, type Contour, type Outline } from "./outline.ts";
import { arc, circle, greekCross, line, mirrored, polygon, radial, rotated, sector, shifted } from "./primitives.ts";

type Catalogue = Readonly<Record<string, () => Outline>>;

function unitOutline(...contours: Contour[]): Outline {
  return boxedOutline(contours);
}

const square = (): Outline => unitOutline(mirrored(0.5, 0.5, 0.5, -0.5));
const disc = (): Outline => unitOutline(circle());
const triangle = (): Outline => unitOutline(mirrored(0, 0.25, 0.433, -0.5));
const star = (): Outline =>
  unitOutline(mirrored(0, 0.451, 0.154, 0.138, 0.5, 0.088, 0.25, -0.156, 0.309, -0.5, 0, -0.338));
const vertical = (): Outline => unitOutline(line(0, -0.5, 0, 0.5));
const horizontal = (): Outline => unitOutline(line(-0.5, 0, 0.5, 0));
const slash = (): Outline => unitOutline(line(-0.5, -0.5, 0.5, 0.5));
const backslash = (): Outline => unitOutline(line(-0.5, 0.5, 0.5, -0.5));
const plus = (): Outline => unitOutline(...vertical().contours, ...horizontal().contours);
const times = (): Outline => unitOutline(...slash().contours, ...backslash().contours);

/** SLD's six marks, and the two that GeoServer adds. */
const WELL_KNOWN: Catalogue = {
  square,
  circle: disc,
  triangle,
  star,
  cross: () => unitOutline(greekCross(0.25)),
  x: () => unitOutline(...rotated(45, greekCross(0.25))),
  arrow: () => unitOutline(...rotated(90, mirrored(0, 0.5, 0.5, 0, 0.1, 0, 0.1, -0.5))),
  hatch: () => unitOutline(polygon(-0.53, -0.47, 0.47, 0.53, 0.53, 0.47, -0.47, -0.53)),
};

const SHAPE: Catalogue = {
  vertline: vertical,
  horline: horizontal,
  slash,
  backslash,
  plus,
  times,
  dot: () => unitOutline(circle(0.001)),
  oarrow: () => unitOutline(line(-0.5, 0.2, 0, 0, -0.5, -0.2)),
  carrow: () => unitOutline(polygon(-0.5, 0.2, 0, 0, -0.5, -0.2)),
  coarrow: () => boxedOutline([line(-5 / 6, 0.5, 5 / 6, 0, -5 / 6, -0.5)], 5 / 3),
  ccarrow: () => boxedOutline([polygon(-5 / 6, 0.5, 5 / 6, 0, -5 / 6, -0.5)], 5 / 3),
};

/** Symbols for weather fronts, which stand on the line that they decorate, and arrows. */
const EXTSHAPE: Catalogue = {
  triangle: () => unitOutline(polygon(-0.29, 0, 0, 0.35, 0.21, 0)),
  emicircle: () => unitOutline(sector(0, 180, 0.25)),
  triangleemicircle: () =>
    unitOutline(polygon(-0.395, 0, -0.25, -0.175, -0.145, 0), ...shifted(0.25, sector(0, 180, 0.125))),
  narrow: () => arrowOutline(),
  sarrow: () => boxedOutline(rotated(180, ...arrowOutline().contours), 0.5),
};

const QGIS: Catalogue = {
  square,
  rectangle: square,
  circle: disc,
  cross: plus,
  cross2: times,
  slash,
  backslash,
  line: () => ({ ...vertical(), hatch: Math.PI / 2 }),
  horline: () => ({ ...horizontal(), hatch: 0 }),
  triangle: () => unitOutline(mirrored(0, 0.4, 0.433, -0.5)),
  equilateraltriangle: triangle,
  star: () => unitOutline(mirrored(0, 0.5, 0.2, 0.1, 0.5, 0.1, 0.2, -0.1, 0.5, -0.5, 0, -0.2)),
  regularstar: star,
  diamond: () => unitOutline(radial(4, 0.5)),
  pentagon: () => unitOutline(radial(5, 0.5)),
  hexagon: () => unitOutline(radial(6, 0.5)),
  octagon: () => unitOutline(...rotated(22.5, radial(8, 0.541))),
  decagon: () => unitOutline(...rotated(18, radial(10, 0.5))),
  stardiamond: () => unitOutline(radial(8, 0.5, 0.18)),
  squarewithcorners: () => unitOutline(mirrored(0.3, 0.5, 0.5, 0.3, 0.5, -0.3, 0.3, -0.5)),
  trapezoid: () => unitOutline(mirrored(0.25, 0.25, 0.5, -0.25)),
  parallelogramleft: () => unitOutline(polygon(-0.5, 0.25, 0.25, 0.25, 0.5, -0.25, -0.25, -0.25)),
  parallelogramright: () => unitOutline(polygon(-0.25, 0.25, 0.5, 0.25, 0.25, -0.25, -0.5, -0.25)),
  shield: () => unitOutline(mirrored(0.5, 0.5, 0.5, -0.25, 0, -0.5)),
  arrow: () => unitOutline(mirrored(0, 0.5, 0.3, 0.3, 0.1, 0.3, 0.1, -0.5)),
  arrowhead: () => unitOutline(line(-0.5, 0.4, 0, 0, -0.5, -0.4)),
  filledarrowhead: () => unitOutline(polygon(-0.5, 0.4, 0, 0, -0.5, -0.4)),
  crossfill: () => unitOutline(greekCross(0.2)),
  asteriskfill: () => unitOutline(radial(16, 0.5, 0.16)),
  halfsquare: () => unitOutline(polygon(-0.5, 0.5, 0, 0.5, 0, -0.5, -0.5, -0.5)),
  quartersquare: () => unitOutline(polygon(-0.5, 0.5, 0, 0.5, 0, 0, -0.5, 0)),
  diagonalhalfsquare: () => unitOutline(polygon(-0.5, 0.5, 0.5, -0.5, -0.5, -0.5)),
  lefthalftriangle: () => unitOutline(polygon(0, 0.5, 0.5, -0.5, 0, -0.5)),
  righthalftriangle: () => unitOutline(polygon(0, 0.5, 0, -0.5, -0.5, -0.5)),
  semicircle: () => unitOutline(sector(0, 180)),
  thirdcircle: () => unitOutline(sector(90, 210)),
  quartercircle: () => unitOutline(sector(90, 180)),
  halfarc: () => unitOutline(arc(0, 180)),
  thirdarc: () => unitOutline(arc(90, 210)),
  quarterarc: () => unitOutline(arc(90, 180)),
};

function entries(prefix: string, catalogue: Catalogue): [string, () => Outline][] {
  return Object.entries(catalogue).map(([name, build]) => [prefix + name, build]);
}

/** QGIS's names need no prefix. Where SLD has the same name, it means SLD's mark. */
const MARKS = new Map([
  ...entries("", QGIS),
  ...entries("", WELL_KNOWN),
  ...entries("qgis://", QGIS),
  ...entries("shape://", SHAPE),
  ...entries("extshape://", EXTSHAPE),
]);

/** Ignores case and underscores, because QGIS writes `cross_fill` where GeoServer reads `crossfill`. */
export function namedOutline(name: string): Outline | undefined {
  return MARKS.get(name.toLowerCase().replaceAll("_", ""))?.();
}

export function markNames(): Iterable<string> {
  return MARKS.keys();
}
