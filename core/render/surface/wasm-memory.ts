import { InputError } from "../../base/errors.ts";
import type { Path } from "../../geometry/path.ts";
import { LAST_OF_RUN, PAGE_BYTES, startKernels, VERTEX_BYTES, type Kernels } from "./load-kernels.ts";

/** Addresses stay positive as 32-bit integers. */
const MAX_BYTES = 2 ** 31 - PAGE_BYTES;
/** Kernels read whole blocks of pixels, and so a little past the end of a picture. */
const SLACK_BYTES = 64;
/** A memory never shrinks, so one that has grown beyond this is left to the collector. */
const MAX_IDLE_BYTES = 24 * 2 ** 20;
const MAX_IDLE = 4;

const idle: WasmMemory[] = [];

/**
 * The kernels and their memory, which one image has to itself: first the working memory, then its sheets of pixels,
 * and above them whatever the current call needs.
 */
export class WasmMemory {
  readonly kernels: Kernels = startKernels();
  /** Views of the memory. They are replaced whenever it grows. */
  words: Int32Array = new Int32Array(0);
  private doubles: Float64Array = new Float64Array(0);
  width: number = 0;
  height: number = 0;
  /** The bytes from one row of a sheet to the next. */
  stride: number = 0;
  private imagesStart: number = 0;
  private scratchStart: number = 0;
  private freeImages: number[] = [];
  /** What lies at `top`: a mark is stamped many times in a row, and a page holds many records. */
  private scratchContent: Int32Array | Uint8Array | undefined = undefined;

  static acquire(width: number, height: number): WasmMemory {
    const sameSize = idle.findIndex((wasm) => wasm.width === width && wasm.height === height);
    // One that is laid out for another size is taken only if there are enough, so that a tile's is not spoilt by a sprite.
    const wasm =
      sameSize >= 0 ? idle.splice(sameSize, 1)[0] : ((idle.length > 1 ? idle.shift() : undefined) ?? new WasmMemory());
    if (sameSize < 0) wasm.layOut(width, height);
    return wasm;
  }

  /** Its sheets are spent. */
  release(): void {
    this.scratchStart = this.imagesStart;
    this.freeImages = [];
    this.scratchContent = undefined;
    if (this.words.byteLength <= MAX_IDLE_BYTES && idle.push(this) > MAX_IDLE) idle.shift();
  }

  /** The address of a new image that is all one colour. */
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

  /** The address of memory that holds until the studio's next call. */
  reserveScratch(bytes: number): number {
    if (this.scratchStart + bytes + SLACK_BYTES > this.words.byteLength)
      this.grow(this.scratchStart + bytes + SLACK_BYTES);
    this.scratchContent = undefined;
    return this.scratchStart;
  }

  /** Copies pixels in, which must never change, and gives their address. */
  copyPixelsIn(pixels: Int32Array): number {
    if (pixels === this.scratchContent) return this.scratchStart;
    const address = this.reserveScratch(pixels.byteLength);
    this.words.set(pixels, address / 4);
    this.scratchContent = pixels;
    return address;
  }

  /** The same for bytes. `room` is all the memory that is needed from their address on. */
  copyBytesIn(bytes: Uint8Array, capacity: number): number {
    if (bytes === this.scratchContent) return this.scratchStart;
    const address = this.reserveScratch(capacity);
    new Uint8Array(this.words.buffer).set(bytes, address);
    this.scratchContent = bytes;
    return address;
  }

  /** Copies in the vertices of a path's finished runs, and gives their address. */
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
    // Growing is slow and pages cost nothing until they are touched, so it goes in large steps.
    const wanted = Math.min(MAX_BYTES, Math.max(bytes + 2 ** 22, bytes * 1.125));
    const { memory } = this.kernels;
    memory.grow(Math.ceil((wanted - memory.buffer.byteLength) / PAGE_BYTES));
    this.words = new Int32Array(memory.buffer);
    this.doubles = new Float64Array(memory.buffer);
  }
}
