import type { Envelope } from "../../geometry/envelope.ts";
import type { Path } from "../../geometry/path.ts";
import { CUT, PAGE_BYTES, sharedKernels, VERTEX_BYTES, type Kernels } from "../surface/load-kernels.ts";
import type { Plane } from "./plane.ts";

/** The bits of `notes`: see kernels/decimate.ts. */
export const LEAPT: number = 1;
export const WAS_CUT: number = 2;
const OVERFLOWED = 4;

/** What the vertices of one call are: a whole run, its first stretch, or a later one. */
export type Portion = "whole" | "first" | "next";

/** Takes vertices through the kernels, which decimate and project them, and appends the result to a path. */
export class Decimator {
  /** What has been met since it was last cleared. */
  notes: number = 0;
  private readonly kernels: Kernels = sharedKernels();
  private readonly input: number = this.kernels.freeAddress();
  private bytes: Uint8Array = new Uint8Array(0);
  private doubles: Float64Array = new Float64Array(0);
  private plane: Plane | undefined = undefined;
  private seen: Readonly<Envelope> | undefined = undefined;

  aim(plane: Plane, seen: Readonly<Envelope>): void {
    if (plane !== this.plane || seen !== this.seen) plane.aim(this.kernels, seen);
    this.plane = plane;
    this.seen = seen;
  }

  /** The vertices `from` up to `to`. */
  add(
    xy: Float64Array,
    cuts: Uint8Array | undefined,
    from: number,
    to: number,
    isRing: boolean,
    portion: Portion,
    path: Path,
  ): void {
    const { kernels, input } = this;
    const vertices = to - from;
    const cutsAddress = cuts ? input + vertices * 16 : 0;
    const output = input + vertices * VERTEX_BYTES;
    let notes = OVERFLOWED;
    // A segment that bends can take any number of vertices.
    for (let room = vertices + 1024; notes & OVERFLOWED; room *= 4) {
      if (output + room * VERTEX_BYTES > this.bytes.length) this.grow(output + room * VERTEX_BYTES);
      this.doubles.set(vertices * 2 === xy.length ? xy : xy.subarray(from * 2, to * 2), input / 8);
      if (cuts) this.bytes.fill(0, cutsAddress, output).set(cuts.subarray(from, to), cutsAddress);
      kernels.beginPath(output, room);
      if (portion === "whole") kernels.traceRun(input, cutsAddress, vertices, isRing);
      else kernels.traceStretch(input, cutsAddress, vertices, isRing, portion === "first");
      notes = kernels.pathNotes();
    }
    this.notes |= notes;
    this.copyOut(output, kernels.pathVertices(), path);
  }

  private copyOut(address: number, vertices: number, path: Path): void {
    path.reserve(vertices);
    const { doubles, bytes } = this;
    const { xy, cuts, length } = path;
    for (let vertex = length, at = address >> 3; vertex < length + vertices; vertex++, at += 3) {
      xy[vertex * 2] = doubles[at];
      xy[vertex * 2 + 1] = doubles[at + 1];
      cuts[vertex] = bytes[at * 8 + 16] & CUT;
    }
    path.length += vertices;
  }

  private grow(bytes: number): void {
    const { memory } = this.kernels;
    memory.grow(Math.max(0, Math.ceil((bytes * 2 - memory.buffer.byteLength) / PAGE_BYTES)));
    this.bytes = new Uint8Array(memory.buffer);
    this.doubles = new Float64Array(memory.buffer);
  }
}
