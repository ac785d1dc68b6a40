// Reads and writes well-known text (WKT), with Z and M. The reader also accepts curves and PostGIS's extended form
// (EWKT).
import { InputError } from "../base/errors.ts";
import { hasParts, type Geometry, type Polygon, type SimpleGeometry } from "./geometry.ts";
import { lineariseSequence } from "./sequences.ts";

const MAX_COLLECTION_DEPTH = 32;
const NUMBER = /\s*([-+]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[-+]?\d+)?)(?![\d.])/iy;
const TAG =
  /\s*((?:MULTI)?(?:POINT|LINESTRING|POLYGON)|LINEARRING|TRIANGLE|GEOMETRYCOLLECTION|CIRCULARSTRING|COMPOUNDCURVE|CURVEPOLYGON|MULTICURVE|MULTISURFACE)\s*(ZM|Z|M)?(?:\b|(?<=\s))/iy;
const SRID = /\s*SRID=\d+\s*;/iy;
const [OPEN, CLOSE, COMMA, EMPTY] = [/\s*\(/y, /\s*\)/y, /\s*,/y, /\s*EMPTY\b/iy];

/** x and y, followed by z and m if they are present. */
type Vertex = number[];

/** Curves become short straight segments, and an `SRID=` prefix is ignored. */
export function parseWkt(text: string): Geometry {
  const { geometry, end } = readWkt(text, 0);
  if (text.slice(end).trim() !== "") throw malformed(text, end, "the end");
  return geometry;
}

/** Reads the geometry that begins at `start` in a longer text, and returns where it ends. */
export function readWkt(text: string, start: number): { geometry: Geometry; end: number } {
  const reader = new WktReader(text, start);
  reader.take(SRID);
  return { geometry: reader.geometry(0), end: reader.at };
}

function malformed(text: string, at: number, wanted: string): InputError {
  const found = text.slice(at).trim().slice(0, 24);
  return new InputError(`invalid WKT: expected ${wanted}, but found ${found ? `"${found}"` : "the end"}`);
}

class WktReader {
  at: number;
  private readonly text: string;
  private thirdIsM: boolean = false;

  constructor(text: string, at: number) {
    this.text = text;
    this.at = at;
  }

  take(pattern: RegExp): RegExpExecArray | null {
    pattern.lastIndex = this.at;
    const match = pattern.exec(this.text);
    if (match) this.at = pattern.lastIndex;
    return match;
  }

  geometry(depth: number): Geometry {
    if (depth > MAX_COLLECTION_DEPTH) {
      throw new InputError(`WKT collections nest more than ${MAX_COLLECTION_DEPTH} deep`, { fault: "limit" });
    }
    const start = this.at;
    const tag = this.tag();
    switch (tag) {
      case "POINT": {
        const vertices = this.vertices();
        if (vertices.length > 1) throw malformed(this.text, start, "a point of one vertex");
        return { type: "Point", ...this.flatten([vertices]) };
      }
      case "MULTIPOINT": {
        const points = this.list(() => (this.sees(NUMBER) ? [this.vertex()] : this.vertices()));
        return { type: "MultiPoint", ...this.flatten([points.flat()]) };
      }
      case "LINESTRING":
      case "LINEARRING":
      case "CIRCULARSTRING":
      case "COMPOUNDCURVE":
        return { type: "LineString", ...this.flatten([this.curve(tag)]) };
      case "MULTILINESTRING":
      case "MULTICURVE":
        return { type: "MultiLineString", ...this.flatten(this.list(() => this.curve(this.tag()))) };
      case "POLYGON":
      case "TRIANGLE":
      case "CURVEPOLYGON":
        return this.polygon();
      case "MULTIPOLYGON":
      case "MULTISURFACE": {
        const parts = this.list(() => {
          this.tag();
          return this.polygon();
        });
        return { type: "MultiPolygon", parts: parts.filter((part) => part.xy.length > 0) };
      }
      case "GEOMETRYCOLLECTION":
        return { type: "GeometryCollection", parts: this.list(() => this.geometry(depth + 1)) };
      default:
        throw malformed(this.text, this.at, "a geometry type");
    }
  }

  private sees(pattern: RegExp): boolean {
    pattern.lastIndex = this.at;
    return pattern.test(this.text);
  }

  private tag(): string | undefined {
    const match = this.take(TAG);
    if (match?.[2]) this.thirdIsM = match[2].toUpperCase() === "M";
    return match?.[1].toUpperCase();
  }

  private list<T>(item: () => T): T[] {
    if (this.take(EMPTY)) return [];
    if (!this.take(OPEN)) throw malformed(this.text, this.at, '"("');
    const items = [item()];
    while (this.take(COMMA)) items.push(item());
    if (!this.take(CLOSE)) throw malformed(this.text, this.at, '"," or ")"');
    return items;
  }

  private vertex(): Vertex {
    const start = this.at;
    const vertex: Vertex = [];
    for (let match; vertex.length < 4 && (match = this.take(NUMBER));) vertex.push(Number(match[1]));
    if (vertex.length < 2 || !vertex.every(Number.isFinite)) throw malformed(this.text, start, "coordinates");
    return vertex;
  }

  private vertices(): Vertex[] {
    return this.list(() => this.vertex());
  }

  private curve(tag: string | undefined): Vertex[] {
    if (tag !== "COMPOUNDCURVE") return this.section(tag);
    const sections = this.list(() => this.section(this.tag())).filter((section) => section.length > 0);
    return sections.flatMap((section, index) =>
      index > 0 && coincide(section[0], sections[index - 1].at(-1)!) ? section.slice(1) : section,
    );
  }

  private section(tag: string | undefined): Vertex[] {
    const vertices = this.vertices();
    if (tag !== "CIRCULARSTRING") return vertices;
    const { xy, z, m } = lineariseSequence(this.flatten([vertices]));
    const extras = [z, m].filter((values) => values !== undefined);
    return Array.from({ length: xy.length / 2 }, (_, index) => [
      xy[index * 2],
      xy[index * 2 + 1],
      ...extras.map((values) => values[index]),
    ]);
  }

  private polygon(): Polygon {
    const rings = this.list(() => this.curve(this.tag()));
    for (const ring of rings) if (ring.length > 0 && !coincide(ring[0], ring.at(-1)!)) ring.push(ring[0]);
    return { type: "Polygon", ...this.flatten(rings) };
  }

  private flatten(allRuns: Vertex[][]): Omit<SimpleGeometry, "type"> {
    const runs = allRuns.filter((run) => run.length > 0);
    const vertices = runs.flat();
    const xy = new Float64Array(vertices.length * 2);
    for (const [index, vertex] of vertices.entries()) {
      xy[index * 2] = vertex[0];
      xy[index * 2 + 1] = vertex[1];
    }
    const ordinate = (axis: number): Float64Array | undefined =>
      vertices.some((vertex) => vertex.length > axis)
        ? Float64Array.from(vertices, (vertex) => vertex[axis] ?? 0)
        : undefined;
    const z = this.thirdIsM ? undefined : ordinate(2);
    const m = ordinate(this.thirdIsM ? 2 : 3);
    let end = 0;
    const ends = runs.length > 1 && Uint32Array.from(runs, (run) => (end += run.length));
    return { xy, ...(ends && { ends }), ...(z && { z }), ...(m && { m }) };
  }
}

function coincide(a: Vertex, b: Vertex): boolean {
  return a[0] === b[0] && a[1] === b[1];
}

export function formatWkt(geometry: Geometry): string {
  const first = geometry.type === "MultiPolygon" ? geometry.parts[0] : geometry;
  const ordinates = !first || hasParts(first) ? "" : `${first.z ? "Z" : ""}${first.m ? "M" : ""}`;
  return `${geometry.type.toUpperCase()}${ordinates && ` ${ordinates}`} ${formatBody(geometry)}`;
}

function formatBody(geometry: Geometry): string {
  if (hasParts(geometry)) return bracket(geometry.parts.map(geometry.type === "MultiPolygon" ? formatBody : formatWkt));
  const { type, xy, z, m } = geometry;
  const vertices = Array.from(
    { length: xy.length / 2 },
    (_, at) => `${xy[at * 2]} ${xy[at * 2 + 1]}${z ? ` ${z[at]}` : ""}${m ? ` ${m[at]}` : ""}`,
  );
  if (type === "MultiPoint") return bracket(vertices.map((vertex) => `(${vertex})`));
  if (type === "Point" || type === "LineString" || vertices.length === 0) return bracket(vertices);
  const ends = Array.from(geometry.ends ?? [vertices.length]);
  return bracket(ends.map((end, run) => bracket(vertices.slice(ends[run - 1] ?? 0, end))));
}

function bracket(items: string[]): string {
  return items.length === 0 ? "EMPTY" : `(${items.join(", ")})`;
}
