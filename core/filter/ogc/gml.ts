// Reads the geometries of GML 2, 3.1 and 3.2 that appear as literals in filters. Only x and y are kept.
import { InputError } from "../../base/errors.ts";
import { childOf, textOf, type XmlElement } from "../../base/xml.ts";
import { lineariseArcs } from "../../geometry/arcs.ts";
import { joinRuns, linesOf, polygonOf, rectangleOf } from "../../geometry/build.ts";
import { runsOf, simpleParts, type Geometry } from "../../geometry/geometry.ts";

const GEOMETRY =
  /^(box|envelope|point|linestring|linearring|curve|polygon|surface|multi(point|linestring|curve|polygon|surface|geometry))$/;

export function isGml({ key }: XmlElement): boolean {
  return GEOMETRY.test(key);
}

/** Axes stay in the order written. `inherited` is the `srsDimension` of the enclosing element. */
export function readGml(element: XmlElement, inherited: number = 2): Geometry {
  const dimension = dimensionOf(element, inherited);
  const members = (): Geometry[] => outermost(element, isGml).map((member) => readGml(member, dimension));
  const runs = (): Float64Array[] => members().flatMap(simpleParts).flatMap(runsOf);
  switch (element.key) {
    case "box":
    case "envelope": {
      const [x0, y0, x1, y1] = positions(element, dimension, 2);
      return rectangleOf([Math.min(x0, x1), Math.min(y0, y1), Math.max(x0, x1), Math.max(y0, y1)]);
    }
    case "point":
      return { type: "Point", xy: positions(element, dimension, 1).slice(0, 2) };
    case "linestring":
    case "linearring":
    case "curve":
      return linesOf([positions(element, dimension, 2)]);
    case "polygon":
      return polygon(element, dimension);
    case "surface": {
      const patches = outermost(element, ({ key }) => key === "polygonpatch");
      return { type: "MultiPolygon", parts: patches.map((patch) => polygon(patch, dimension)) };
    }
    case "multipoint":
      return { type: "MultiPoint", xy: joinRuns(runs()).xy };
    case "multilinestring":
    case "multicurve":
      return { type: "MultiLineString", ...joinRuns(runs()) };
    case "multipolygon":
    case "multisurface": {
      const parts = members().flatMap(simpleParts);
      return { type: "MultiPolygon", parts: parts.filter((part) => part.type === "Polygon") };
    }
    default:
      return { type: "GeometryCollection", parts: members() };
  }
}

function outermost(element: XmlElement, isWanted: (element: XmlElement) => boolean): XmlElement[] {
  return element.children.flatMap((child) => (isWanted(child) ? [child] : outermost(child, isWanted)));
}

function dimensionOf({ attributes }: XmlElement, inherited: number): number {
  const dimension = Number(attributes.get("srsdimension"));
  return [2, 3, 4].includes(dimension) ? dimension : inherited;
}

function polygon(element: XmlElement, dimension: number): Geometry & { type: "Polygon" } {
  const shell = childOf(element, "exterior", "outerboundaryis");
  if (!shell) throw new InputError(`<${element.name}> has no exterior ring`, { line: element.line });
  const holes = element.children.filter(({ key }) => key === "interior" || key === "innerboundaryis");
  const rings = [shell, ...holes].map((ring) => [...positions(ring, dimension, 3)]);
  for (const ring of rings) if (ring[0] !== ring.at(-2) || ring[1] !== ring.at(-1)) ring.push(ring[0], ring[1]);
  return polygonOf(rings);
}

function positions(element: XmlElement, dimension: number, min: number): Float64Array {
  const xy = ordinates(element, dimension);
  if (xy.length >= min * 2 && xy.length % 2 === 0 && xy.every(Number.isFinite)) return Float64Array.from(xy);
  throw new InputError(`<${element.name}> has missing or invalid coordinates`, { line: element.line });
}

function ordinates(element: XmlElement, inherited: number): number[] {
  const dimension = dimensionOf(element, inherited);
  const numbers = (): number[] => textOf(element).split(/\s+/).filter(Boolean).map(Number);
  const nested = (): number[] => element.children.flatMap((child) => ordinates(child, dimension));
  switch (element.key) {
    case "pos":
    case "lowercorner":
    case "uppercorner":
      return numbers().slice(0, 2);
    case "poslist":
      return numbers().filter((_, position) => position % dimension < 2);
    case "x":
    case "y":
      return numbers();
    case "coordinates":
      return tuples(element);
    case "arc":
    case "arcstring":
      return [...lineariseArcs(Float64Array.from(nested()))];
    default:
      return nested();
  }
}

/** Reads GML 2's `coordinates`, in which the writer chooses the tuple, coordinate and decimal separators. */
function tuples(element: XmlElement): number[] {
  const separator = (name: string, fallback: string): string => element.attributes.get(name) || fallback;
  const spaced = textOf(element).split(separator("cs", ",")).join(" \0 ").split(separator("ts", " ")).join(" ");
  const joined = spaced.replace(/\s+/g, " ").replaceAll(" \0 ", "\0").replaceAll(separator("decimal", "."), ".");
  return joined
    .split(" ")
    .filter(Boolean)
    .flatMap((tuple) => {
      const [x, y] = tuple.split("\0");
      return [Number(x || NaN), Number(y || NaN)];
    });
}
