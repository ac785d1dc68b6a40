// An instance of the kernels and the allocator for its memory. Each render has an instance to itself, taken from a
// small pool. In order of address, the memory holds the kernels' working memory, the images of a surface and its
// offscreen surfaces, and scratch space for the arguments of the current call.

import { InputError } from "../../base/errors.ts";
import type { Path } from "../../geometry/path.ts";
import { LAST_OF_RUN, PAGE_BYTES, startKernels, VERTEX_BYTES, type Kernels } from "./load-kernels.ts";

/** Keeps every address positive as a 32-bit integer. */
const MAX_BYTES = 2 ** 31 - PAGE_BYTES;
/** The kernels read whole blocks of pixels, so they may read a little past the end of an image. */
const SLACK_BYTES = 64;
/** WebAssembly memory never shrinks, so an instance that has grown beyond this size is not returned to the pool. */
const MAX_IDLE_BYTES = 24 * 2 ** 20;
const MAX_IDLE = 4;

/**
 * The pool is outside the budget of the memory caches. It holds working memory that the next render would allocate
 * again, not cached content, and it is bounded by the two limits above.
 */
const idle: WasmMemory[] = [];

export class WasmMemory {
  readonly kernels: Kernels = startKernels();
  /** Views of the memory. They are replaced whenever it grows. */
  words: Int32Array = new Int32Array(0);
  private doubles: Float64Array = new Float64Array(0);
  width: number = 0;
  height: number = 0;
  /** The bytes from one row of an image to the next. */
  stride: number = 0;
  private imagesStart: number = 0;
  private scratchStart: number = 0;
  private freeImages: number[] = [];
  /** The array last copied to the scratch space. A sprite, or a block of records, is often used many times in a row. */
  private scratchContent: Int32Array | Uint8Array | undefined = undefined;

  static acquire(width: number, height: number): WasmMemory {
    const sameSize = idle.findIndex((wasm) => wasm.width === width && wasm.height === height);
    // An instance of another size is taken only if one more stays idle, so that a sprite does not take a tile's.
    const wasm =
      sameSize >= 0 ? idle.splice(sameSize, 1)[0] : ((idle.length > 1 ? idle.shift() : undefined) ?? new WasmMemory());
    if (sameSize < 0) wasm.layOut(width, height);
    return wasm;
  }

  /** Returns this instance to the pool. Its images must not be used again. */
  release(): void {
    this.scratchStart = this.imagesStart;
    this.freeImages = [];
    this.scratchContent = undefined;
    if (this.words.byteLength <= MAX_IDLE_BYTES && idle.push(this) > MAX_IDLE) idle.shift();
  }

  /** Allocates an image that is filled with one packed colour, and returns its address. */
  allocateImage(colour: number): number {
    const bytes = this.stride * this.height;
    let image = this.freeImages.pop();
    if (image === undefined) {
      image = this.reserveScratch(bytes);
      this.scratchStart += bytes;
    }
    this.words.fill(colour, image / 4, (image + bytes) / 4);
    return image;
  }

  freeImage(image: number): void {
    this.freeImages.push(image);
  }

  /** Returns the address of scratch space, which is valid until the next allocation or copy. */
  reserveScratch(bytes: number): number {
    if (this.scratchStart + bytes + SLACK_BYTES > this.words.byteLength)
      this.grow(this.scratchStart + bytes + SLACK_BYTES);
    this.scratchContent = undefined;
    return this.scratchStart;
  }

  /** Copies pixels to the scratch space, and returns their address. The array must never be modified afterwards. */
  copyPixelsIn(pixels: Int32Array): number {
    if (pixels === this.scratchContent) return this.scratchStart;
    const address = this.reserveScratch(pixels.byteLength);
    this.words.set(pixels, address / 4);
    this.scratchContent = pixels;
    return address;
  }

  /** Like `copyPixelsIn`, for bytes. `capacity` is the scratch space to reserve, including the bytes themselves. */
  copyBytesIn(bytes: Uint8Array, capacity: number): number {
    if (bytes === this.scratchContent) return this.scratchStart;
    const address = this.reserveScratch(capacity);
    new Uint8Array(this.words.buffer).set(bytes, address);
    this.scratchContent = bytes;
    return address;
  }

  /** Copies the vertices of a path's finished runs to the scratch space, and returns their address. */
  copyPathIn({ xy, cuts, ends, runs, length }: Path): number {
    const address = this.reserveScratch(length * VERTEX_BYTES);
    const { doubles, words } = this;
    for (let run = 0, vertex = 0, at = address >> 3; run < runs; run++) {
      for (const end = ends[run]; vertex < end; vertex++, at += 3) {
        doubles[at] = xy[vertex * 2];
        doubles[at + 1] = xy[vertex * 2 + 1];
        words[at * 2 + 4] = cuts[vertex];
      }
      words[at * 2 - 2] |= LAST_OF_RUN;
    }
    return address;
  }

  layOut(width: number, height: number): void {
    const start = this.kernels.freeAddress();
    const used = this.words.length;
    this.width = width;
    this.height = height;
    this.scratchStart = this.imagesStart = this.kernels.layOut(width, height, start);
    this.stride = this.kernels.rowBytes();
    this.reserveScratch(0);
    this.words.fill(0, start / 4, Math.min(used, this.scratchStart / 4));
  }

  private grow(bytes: number): void {
    if (bytes > MAX_BYTES) {
      const reason = `an image of ${this.width} by ${this.height} pixels takes over 2 GB to draw with this style`;
      throw new InputError(reason, { fault: "limit" });
    }
    // Growing is slow and untouched pages cost nothing, so the memory grows in large steps.
    const wanted = Math.min(MAX_BYTES, Math.max(bytes + 2 ** 22, bytes * 1.125));
    const { memory } = this.kernels;
    memory.grow(Math.ceil((wanted - memory.buffer.byteLength) / PAGE_BYTES));
    this.words = new Int32Array(memory.buffer);
    this.doubles = new Float64Array(memory.buffer);
  }
}
