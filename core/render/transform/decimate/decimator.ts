// Calls the decimation kernel (surface/kernels/decimate.ts): copies vertices into WebAssembly memory, has them
// decimated and transformed there, and appends the result to a path.
import type { Envelope } from "../../../geometry/envelope.ts";
import type { Path } from "../../../geometry/path.ts";
import { CUT, PAGE_BYTES, sharedKernels, VERTEX_BYTES, type Kernels } from "../../surface/load-kernels.ts";
import type { PixelTransform } from "../pixel-transform.ts";

/** The bits of `Decimator.flags`. They must match those of the kernel. */
export const MAY_CROSS_DATELINE: number = 1;
export const HAS_CUT_EDGE: number = 2;
const OVERFLOWED = 4;

/** Whether the vertices of one call are a whole line or ring, its first chunk, or a later chunk. */
export type Portion = "whole" | "first" | "next";

export class Decimator {
  /** The kernel's flags, accumulated until the caller resets them. */
  flags: number = 0;
  private readonly kernels: Kernels = sharedKernels();
  private readonly input: number = this.kernels.freeAddress();
  private bytes: Uint8Array = new Uint8Array(0);
  private doubles: Float64Array = new Float64Array(0);
  private transform: PixelTransform | undefined = undefined;
  private sourceWindow: Readonly<Envelope> | undefined = undefined;

  configure(transform: PixelTransform, sourceWindow: Readonly<Envelope>): void {
    if (transform !== this.transform || sourceWindow !== this.sourceWindow)
      transform.configureKernels(this.kernels, sourceWindow);
    this.transform = transform;
    this.sourceWindow = sourceWindow;
  }

  /** Decimates the vertices from `from` up to but not including `to`, and appends the result to `path`. */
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
    let flags = OVERFLOWED;
    // A segment that curves in Mercator can gain any number of vertices, so the output is retried with more room.
    for (let capacity = vertices + 1024; flags & OVERFLOWED; capacity *= 4) {
      if (output + capacity * VERTEX_BYTES > this.bytes.length) this.grow(output + capacity * VERTEX_BYTES);
      this.doubles.set(vertices * 2 === xy.length ? xy : xy.subarray(from * 2, to * 2), input / 8);
      if (cuts) this.bytes.fill(0, cutsAddress, output).set(cuts.subarray(from, to), cutsAddress);
      kernels.beginPath(output, capacity);
      if (portion === "whole") kernels.decimateRun(input, cutsAddress, vertices, isRing);
      else kernels.decimateSection(input, cutsAddress, vertices, isRing, portion === "first");
      flags = kernels.pathFlags();
    }
    this.flags |= flags;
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
