// Geometry in pixels, as the renderer draws it. These buffers are reused from feature to feature, so that drawing
// allocates nothing for a vertex.

/**
 * Lines, closed rings or separate points, in pixels with y pointing down. Each line or ring is a "run" of vertices. A
 * path is overwritten for each feature, so call `copy` to keep its contents.
 */
export class Path {
  xy: Float64Array = new Float64Array(64);
  /**
   * Holds 1 for each vertex whose incoming segment was made by a cut. Such a segment bounds a fill, but is never
   * stroked.
   */
  cuts: Uint8Array = new Uint8Array(32);
  /** Where each run ends, counted in vertices. */
  ends: Uint32Array = new Uint32Array(4);
  /** Holds 1 for each ring that is a hole in the preceding shell. */
  holes: Uint8Array = new Uint8Array(4);
  /** The number of vertices in use. */
  length: number = 0;
  runs: number = 0;

  clear(): this {
    this.length = 0;
    this.runs = 0;
    return this;
  }

  start(run: number): number {
    return run === 0 ? 0 : this.ends[run - 1];
  }

  add(x: number, y: number, cut: number = 0): void {
    const at = this.length;
    if (at === this.cuts.length) this.reserve(1);
    this.xy[at * 2] = x;
    this.xy[at * 2 + 1] = y;
    this.cuts[at] = cut;
    this.length = at + 1;
  }

  /** Makes room for more vertices. The arrays may be replaced. */
  reserve(vertices: number): void {
    if (this.length + vertices <= this.cuts.length) return;
    const capacity = Math.max(this.length + vertices, this.cuts.length * 2);
    this.xy = enlarged(this.xy, new Float64Array(capacity * 2));
    this.cuts = enlarged(this.cuts, new Uint8Array(capacity));
  }

  /** Makes a run of the vertices that were added since the previous run. Does nothing if there are none. */
  endRun(hole: boolean = false): void {
    if (this.length === this.start(this.runs)) return;
    if (this.runs === this.ends.length) {
      this.ends = enlarged(this.ends, new Uint32Array(this.runs * 2));
      this.holes = enlarged(this.holes, new Uint8Array(this.runs * 2));
    }
    this.ends[this.runs] = this.length;
    this.holes[this.runs++] = hole ? 1 : 0;
  }

  /** Discards the vertices that were added since the previous run. */
  dropRun(): void {
    this.length = this.start(this.runs);
  }

  copy(): Path {
    const copy = new Path();
    if (this.runs === 0) return copy;
    copy.xy = this.xy.slice(0, this.length * 2);
    copy.cuts = this.cuts.slice(0, this.length);
    copy.ends = this.ends.slice(0, this.runs);
    copy.holes = this.holes.slice(0, this.runs);
    copy.length = this.length;
    copy.runs = this.runs;
    return copy;
  }
}

function enlarged<T extends Float64Array | Uint32Array | Uint8Array>(old: T, larger: T): T {
  larger.set(old);
  return larger;
}

/** One feature in pixels, split by dimension. Only a geometry collection fills more than one of the three paths. */
export class Shapes {
  readonly points: Path = new Path();
  readonly lines: Path = new Path();
  readonly polygons: Path = new Path();

  clear(): this {
    this.points.clear();
    this.lines.clear();
    this.polygons.clear();
    return this;
  }

  isEmpty(): boolean {
    return this.points.length === 0 && this.lines.length === 0 && this.polygons.length === 0;
  }
}
