import type { Envelope } from "../../../geometry/envelope.ts";
import { Path } from "../../../geometry/path.ts";
import { valueAt, type Cell } from "./cell.ts";
import type { Locator } from "./locator.ts";
import { BEHIND, LOST, SHOWN } from "./mesh.ts";

/** A segment is halved until its image is this near to straight, in pixels. */
const BEND = 0.25;
/** Cut edges often lie against each other, and any gap between them shows as a hairline. */
const FINE_BEND = 0.12;
/** In degrees. Over a longer segment, three samples could miss a bend or a glimpse from behind the horizon. */
const LONGEST_STEP = 20;
const MAX_HALVINGS = 48;
/** For one segment, however noisy the formulas are at the scale of a pixel. */
const MAX_ADDED = 16384;

/** A point of the source, where it is in world pixels, and what became of it. */
interface Station {
  readonly sourceX: number;
  readonly sourceY: number;
  readonly x: number;
  readonly y: number;
  readonly fate: number;
}

/** Draws segments that are straight in the source as the curves that they are on the map. */
export class Pen {
  path: Path = new Path();
  inRing: boolean = false;
  /** In world pixels. Curves outside it are left as their chords. */
  readonly window: Envelope = [0, 0, 0, 0];
  private readonly locator: Locator;
  /** The world pixel at the view's top left corner. */
  private readonly left: number;
  private readonly top: number;
  /** Ends that are farther apart in the source may be near on the map only because the segment goes round a pole. */
  private readonly squareDegree: number;

  // The station at which the pen stands, kept apart so that the usual segment allocates nothing.
  private sourceX: number = 0;
  private sourceY: number = 0;
  private x: number = 0;
  private y: number = 0;
  private fate: number = LOST;
  private cell: Cell | undefined = undefined;
  private budget: number = 0;

  constructor(locator: Locator, left: number, top: number) {
    this.locator = locator;
    this.left = left;
    this.top = top;
    this.squareDegree = locator.mesh.mapping.degree ** 2;
  }

  /** Goes through the vertices after `from` up to `to`, leaving out those within `near` pixels of the one before. */
  follow(xy: Float64Array, cuts: Uint8Array | undefined, from: number, to: number, near: number): void {
    for (let i = from + 1; i <= to; i++) {
      if (!cuts) i = this.glide(xy, i, to, near);
      if (i > to) return;
      const mustStay = i === to || (cuts !== undefined && (cuts[i] | cuts[i + 1]) !== 0);
      this.lineTo(xy[i * 2], xy[i * 2 + 1], cuts ? cuts[i] : 0, mustStay ? 0 : near);
    }
  }

  /**
   * The hot path: what `lineTo` does, for as long as segments are short and stay in the pen's cell. It is one loop
   * over locals, since numbers passed between methods are boxed. Gives the first vertex that it did not deal with.
   */
  private glide(xy: Float64Array, first: number, last: number, near: number): number {
    const { cell, path, left, top } = this;
    if (!cell || this.fate !== SHOWN) return first;
    const { west, south, size, terms } = cell;
    const { scaleX, scaleY, pixel } = this.locator;
    const longest = Math.min((FINE_BEND * pixel) / cell.curvature, this.squareDegree);
    const scale = 2 / size;
    path.reserve(last - first + 1);
    let { sourceX, sourceY, x, y } = this;
    let i = first;
    for (; i <= last; i++) {
      const nextX = xy[i * 2];
      const nextY = xy[i * 2 + 1];
      if (!(nextX >= west && nextX < west + size && nextY >= south && nextY < south + size)) break;
      if ((nextX - sourceX) * (nextX - sourceX) + (nextY - sourceY) * (nextY - sourceY) >= longest) break;
      const u = (nextX - west) * scale - 1;
      const v = (nextY - south) * scale - 1;
      const pixelX = valueAt(terms, 0, u, v) * scaleX;
      const pixelY = valueAt(terms, 9, u, v) * scaleY;
      if (Math.abs(pixelX - x) < near && Math.abs(pixelY - y) < near && i < last) continue;
      sourceX = nextX;
      sourceY = nextY;
      x = pixelX;
      y = pixelY;
      path.xy[path.length * 2] = x - left;
      path.xy[path.length * 2 + 1] = y - top;
      path.cuts[path.length++] = 0;
    }
    this.sourceX = sourceX;
    this.sourceY = sourceY;
    this.x = x;
    this.y = y;
    return i;
  }

  private lineTo(sourceX: number, sourceY: number, cut: number, near: number): void {
    const { locator } = this;
    const fate = locator.find(sourceX, sourceY);
    if (fate === LOST) return;
    const { x, y, cell, isSmooth } = locator;
    if (this.fate !== LOST) {
      const squared = (sourceX - this.sourceX) ** 2 + (sourceY - this.sourceY) ** 2;
      const isClose = Math.abs(x - this.x) < near && Math.abs(y - this.y) < near;
      if (isClose && fate === this.fate && squared < this.squareDegree) return;
      const isStraight = isSmooth && cell === this.cell && squared * cell.curvature < FINE_BEND * locator.pixel;
      if (!isStraight) this.curveTo({ sourceX, sourceY, x, y, fate }, cut);
    }
    this.add(x, y, fate, cut);
    this.sourceX = sourceX;
    this.sourceY = sourceY;
    this.cell = isSmooth ? cell : undefined;
  }

  /** Goes straight to a vertex, over a part of the outline that is of no account. */
  leapTo(sourceX: number, sourceY: number): void {
    this.fate = LOST;
    this.lineTo(sourceX, sourceY, 0, 0);
  }

  /** Behind the horizon a line is broken off, and a ring goes on along the rim without being stroked. */
  private add(x: number, y: number, fate: number, cut: number): void {
    const isHidden = fate === BEHIND || this.fate === BEHIND;
    if (fate === BEHIND && !this.inRing) this.endLine();
    else this.path.add(x - this.left, y - this.top, isHidden && this.inRing ? 1 : cut);
    this.x = x;
    this.y = y;
    this.fate = fate;
  }

  endLine(): void {
    const { path } = this;
    if (path.length - path.start(path.runs) < 2) path.dropRun();
    else path.endRun();
  }

  private curveTo(end: Station, cut: number): void {
    const start = { sourceX: this.sourceX, sourceY: this.sourceY, x: this.x, y: this.y, fate: this.fate };
    this.budget = MAX_ADDED;
    this.bend(start, this.between(start, end), end, cut, MAX_HALVINGS);
  }

  private between(from: Station, to: Station): Station {
    const { locator } = this;
    const sourceX = (from.sourceX + to.sourceX) / 2;
    const sourceY = (from.sourceY + to.sourceY) / 2;
    const fate = locator.find(sourceX, sourceY);
    return { sourceX, sourceY, x: locator.x, y: locator.y, fate };
  }

  /** Adds the vertices between two stations. */
  private bend(from: Station, middle: Station, to: Station, cut: number, halvings: number): void {
    if (middle.fate === LOST || halvings === 0 || this.budget === 0) return;
    const early = this.between(from, middle);
    const late = this.between(middle, to);
    const length = Math.abs(to.sourceX - from.sourceX) + Math.abs(to.sourceY - from.sourceY);
    if (length < LONGEST_STEP * this.locator.mesh.mapping.degree) {
      const sag = Math.max(
        offChord(early, from, to, 0.25),
        offChord(middle, from, to, 0.5),
        offChord(late, from, to, 0.75),
      );
      const chord = Math.abs(to.x - from.x) + Math.abs(to.y - from.y);
      const fates = from.fate | early.fate | middle.fate | late.fate | to.fate;
      const meetsHorizon = fates === (SHOWN | BEHIND) && chord > BEND;
      if (!meetsHorizon && sag <= (cut && this.inRing ? FINE_BEND : BEND)) return;
      if (this.isOutside(from, to, 2 * sag + 1) && (fates & BEHIND) === 0) return;
    }
    this.budget--;
    this.bend(from, early, middle, cut, halvings - 1);
    this.add(middle.x, middle.y, middle.fate, cut);
    this.bend(middle, late, to, cut, halvings - 1);
  }

  private isOutside(from: Station, to: Station, margin: number): boolean {
    const { window } = this;
    return (
      Math.max(from.x, to.x) + margin < window[0] ||
      Math.max(from.y, to.y) + margin < window[1] ||
      Math.min(from.x, to.x) - margin > window[2] ||
      Math.min(from.y, to.y) - margin > window[3]
    );
  }
}

function offChord({ x, y, fate }: Station, from: Station, to: Station, share: number): number {
  if (fate === LOST) return 0;
  return Math.abs(x - from.x - (to.x - from.x) * share) + Math.abs(y - from.y - (to.y - from.y) * share);
}
