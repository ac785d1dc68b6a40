import { arrowOutline } from "./arrow.ts";
import { boxedOutline, type Contour, type Outline } from "./outline.ts";
import { arc, circle, greekCross, line, mirrored, polygon, radial, rotated, sector, shifted } from "./primitives.ts";

type Catalogue = Readonly<Record<string, () => Outline>>;

function unit(...contours: Contour[]): Outline {
  return boxedOutline(contours);
}

const square = (): Outline => unit(mirrored(0.5, 0.5, 0.5, -0.5));
const disc = (): Outline => unit(circle());
const triangle = (): Outline => unit(mirrored(0, 0.25, 0.433, -0.5));
const star = (): Outline => unit(mirrored(0, 0.451, 0.154, 0.138, 0.5, 0.088, 0.25, -0.156, 0.309, -0.5, 0, -0.338));
const vertical = (): Outline => unit(line(0, -0.5, 0, 0.5));
const horizontal = (): Outline => unit(line(-0.5, 0, 0.5, 0));
const slash = (): Outline => unit(line(-0.5, -0.5, 0.5, 0.5));
const backslash = (): Outline => unit(line(-0.5, 0.5, 0.5, -0.5));
const plus = (): Outline => unit(...vertical().contours, ...horizontal().contours);
const times = (): Outline => unit(...slash().contours, ...backslash().contours);

/** SLD's own, and the two that GeoServer adds. */
const WELL_KNOWN: Catalogue = {
  square,
  circle: disc,
  triangle,
  star,
  cross: () => unit(greekCross(0.25)),
  x: () => unit(...rotated(45, greekCross(0.25))),
  arrow: () => unit(...rotated(90, mirrored(0, 0.5, 0.5, 0, 0.1, 0, 0.1, -0.5))),
  hatch: () => unit(polygon(-0.53, -0.47, 0.47, 0.53, 0.53, 0.47, -0.47, -0.53)),
};

const SHAPE: Catalogue = {
  vertline: vertical,
  horline: horizontal,
  slash,
  backslash,
  plus,
  times,
  dot: () => unit(circle(0.001)),
  oarrow: () => unit(line(-0.5, 0.2, 0, 0, -0.5, -0.2)),
  carrow: () => unit(polygon(-0.5, 0.2, 0, 0, -0.5, -0.2)),
  coarrow: () => boxedOutline([line(-5 / 6, 0.5, 5 / 6, 0, -5 / 6, -0.5)], 5 / 3),
  ccarrow: () => boxedOutline([polygon(-5 / 6, 0.5, 5 / 6, 0, -5 / 6, -0.5)], 5 / 3),
};

/** Weather fronts, which stand on the line that they decorate, and arrows. */
const EXTSHAPE: Catalogue = {
  triangle: () => unit(polygon(-0.29, 0, 0, 0.35, 0.21, 0)),
  emicircle: () => unit(sector(0, 180, 0.25)),
  triangleemicircle: () => unit(polygon(-0.395, 0, -0.25, -0.175, -0.145, 0), ...shifted(0.25, sector(0, 180, 0.125))),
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
  triangle: () => unit(mirrored(0, 0.4, 0.433, -0.5)),
  equilateraltriangle: triangle,
  star: () => unit(mirrored(0, 0.5, 0.2, 0.1, 0.5, 0.1, 0.2, -0.1, 0.5, -0.5, 0, -0.2)),
  regularstar: star,
  diamond: () => unit(radial(4, 0.5)),
  pentagon: () => unit(radial(5, 0.5)),
  hexagon: () => unit(radial(6, 0.5)),
  octagon: () => unit(...rotated(22.5, radial(8, 0.541))),
  decagon: () => unit(...rotated(18, radial(10, 0.5))),
  stardiamond: () => unit(radial(8, 0.5, 0.18)),
  squarewithcorners: () => unit(mirrored(0.3, 0.5, 0.5, 0.3, 0.5, -0.3, 0.3, -0.5)),
  trapezoid: () => unit(mirrored(0.25, 0.25, 0.5, -0.25)),
  parallelogramleft: () => unit(polygon(-0.5, 0.25, 0.25, 0.25, 0.5, -0.25, -0.25, -0.25)),
  parallelogramright: () => unit(polygon(-0.25, 0.25, 0.5, 0.25, 0.25, -0.25, -0.5, -0.25)),
  shield: () => unit(mirrored(0.5, 0.5, 0.5, -0.25, 0, -0.5)),
  arrow: () => unit(mirrored(0, 0.5, 0.3, 0.3, 0.1, 0.3, 0.1, -0.5)),
  arrowhead: () => unit(line(-0.5, 0.4, 0, 0, -0.5, -0.4)),
  filledarrowhead: () => unit(polygon(-0.5, 0.4, 0, 0, -0.5, -0.4)),
  crossfill: () => unit(greekCross(0.2)),
  asteriskfill: () => unit(radial(16, 0.5, 0.16)),
  halfsquare: () => unit(polygon(-0.5, 0.5, 0, 0.5, 0, -0.5, -0.5, -0.5)),
  quartersquare: () => unit(polygon(-0.5, 0.5, 0, 0.5, 0, 0, -0.5, 0)),
  diagonalhalfsquare: () => unit(polygon(-0.5, 0.5, 0.5, -0.5, -0.5, -0.5)),
  lefthalftriangle: () => unit(polygon(0, 0.5, 0.5, -0.5, 0, -0.5)),
  righthalftriangle: () => unit(polygon(0, 0.5, 0, -0.5, -0.5, -0.5)),
  semicircle: () => unit(sector(0, 180)),
  thirdcircle: () => unit(sector(90, 210)),
  quartercircle: () => unit(sector(90, 180)),
  halfarc: () => unit(arc(0, 180)),
  thirdarc: () => unit(arc(90, 210)),
  quarterarc: () => unit(arc(90, 180)),
};

function entries(prefix: string, catalogue: Catalogue): [string, () => Outline][] {
  return Object.entries(catalogue).map(([name, build]) => [prefix + name, build]);
}

/** QGIS's names need no prefix, but where one clashes with SLD's, SLD's wins. */
const MARKS = new Map([
  ...entries("", QGIS),
  ...entries("", WELL_KNOWN),
  ...entries("qgis://", QGIS),
  ...entries("shape://", SHAPE),
  ...entries("extshape://", EXTSHAPE),
]);

/** Case and underscores do not count: QGIS writes `cross_fill` where GeoServer reads `crossfill`. */
export function namedOutline(name: string): Outline | undefined {
  return MARKS.get(name.toLowerCase().replaceAll("_", ""))?.();
}

export function markNames(): Iterable<string> {
  return MARKS.keys();
}
