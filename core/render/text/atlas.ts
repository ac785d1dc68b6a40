// Draws small text from cached glyphs. The atlas has its own instance of the kernels, whose memory holds a store of
// glyph outlines and masks, and a coverage bitmap on which one label at a time is assembled. See
// surface/kernels/text.ts.

import type { Bitmap } from "../surface/surface.ts";
import { WasmMemory } from "../surface/wasm-memory.ts";
import type { Glyph } from "./font.ts";

/** The addresses of a glyph's outline and of its upright mask at each subpixel position (0 until it is drawn). */
interface Entry {
  readonly outline: number;
  readonly edges: number;
  readonly masks: number[];
}

/** The largest glyph diagonal and halo radius that the atlas draws, in pixels. Larger text is drawn as paths. */
export const MAX_GLYPH_SPAN: number = 94;
export const MAX_HALO: number = 8;
/** The number of horizontal positions within a pixel at which an upright glyph is cached. */
const SUBPIXELS = 4;

const SIDE = 96;
const MASK_BYTES = 16 + SIDE * SIDE;
const TAP_BYTES = 12 * (2 * MAX_HALO + 3) ** 2;
/**
 * The store is emptied when it is full. It is outside the budget of the memory caches, because it lies in WebAssembly
 * memory, which cannot shrink: evicting glyphs would free nothing.
 */
const STORE_BYTES = 8 * 2 ** 20;
const EDGE_BYTES = 16;

export class GlyphAtlas {
  private readonly wasm: WasmMemory = WasmMemory.acquire(SIDE, SIDE);
  // Addresses, in ascending order.
  private readonly image: number = this.wasm.allocateImage(0);
  private readonly rotatedMask: number = this.wasm.reserveScratch(MASK_BYTES + TAP_BYTES + STORE_BYTES);
  private readonly taps: number = this.rotatedMask + MASK_BYTES;
  private readonly store: number = this.taps + TAP_BYTES;
  private free: number = this.store;
  private readonly coverage: number = (this.store + STORE_BYTES + 63) & ~63;

  private entries: WeakMap<Glyph, Entry> = new WeakMap();
  private rowBytes: number = 0;
  private rows: number = 0;
  private tapRadius: number = 0;
  private tapCount: number = 0;

  /** Starts an empty coverage bitmap. Every glyph that is added must lie within it, halo included. */
  begin(width: number, height: number): void {
    // A mask is added in blocks of 16 bytes, so it may extend past the right of its glyph.
    this.rowBytes = (width + 31) & ~15;
    this.rows = height;
    const bytes = this.rowBytes * height;
    this.wasm.reserveScratch(this.coverage - this.rotatedMask + bytes * 5);
    this.wasm.words.fill(0, this.coverage >> 2, (this.coverage + bytes) >> 2);
  }

  /** Adds a glyph with its baseline on the nearest whole pixel. */
  addUpright(glyph: Glyph, x: number, y: number): void {
    const { kernels } = this.wasm;
    const { outline, edges, masks } = this.entryOf(glyph);
    const subpixels = Math.round(x * SUBPIXELS);
    const subpixel = subpixels & (SUBPIXELS - 1);
    if (masks[subpixel] === 0) {
      masks[subpixel] = this.free;
      this.free = kernels.drawGlyph(outline, edges, subpixel / SUBPIXELS, 0, 1, 0, this.image, this.free);
    }
    kernels.addMask(
      masks[subpixel],
      this.coverage + Math.round(y) * this.rowBytes + (subpixels - subpixel) / SUBPIXELS,
      this.rowBytes,
    );
  }

  addRotated(glyph: Glyph, x: number, y: number, cos: number, sin: number): void {
    const { kernels } = this.wasm;
    const { outline, edges } = this.entryOf(glyph);
    const column = Math.floor(x);
    const row = Math.floor(y);
    kernels.drawGlyph(outline, edges, x - column, y - row, cos, sin, this.image, this.rotatedMask);
    kernels.addMask(this.rotatedMask, this.coverage + row * this.rowBytes + column, this.rowBytes);
  }

  /** Returns the text and its halo in premultiplied colours, without `border`. The result is valid until `begin`. */
  finish(border: number, fill: number, halo: number, radius: number, antialias: boolean): Bitmap {
    const { wasm, coverage, rowBytes } = this;
    if (radius !== this.tapRadius) this.listTaps(radius);
    const width = (rowBytes - 2 * border) & ~15;
    const height = this.rows - 2 * border;
    const pixels = coverage + rowBytes * this.rows;
    const start = coverage + border * rowBytes + border;
    wasm.kernels.paintTextAndHalo(
      start,
      rowBytes,
      width,
      height,
      this.taps,
      this.tapCount,
      fill,
      halo,
      antialias ? 1 : 0,
      pixels,
    );
    return { width, height, data: new Uint8Array(wasm.kernels.memory.buffer, pixels, width * height * 4) };
  }

  /** Finds or stores a glyph's outline, and ensures that the store has space for one more mask. */
  private entryOf(glyph: Glyph): Entry {
    const known = this.entries.get(glyph);
    const freeBytes = this.store + STORE_BYTES - this.free - MASK_BYTES;
    if (known && freeBytes >= 0) return known;
    const { xy, ends, runs, length } = glyph.rings();
    if (length * EDGE_BYTES > freeBytes) {
      this.entries = new WeakMap();
      this.free = this.store;
    }
    const floats = new Float32Array(this.wasm.kernels.memory.buffer, this.free, length * 4);
    for (let run = 0, first = 0; run < runs; first = ends[run++]) {
      for (let vertex = first; vertex < ends[run]; vertex++) {
        const next = vertex + 1 === ends[run] ? first : vertex + 1;
        floats[vertex * 4] = xy[vertex * 2];
        floats[vertex * 4 + 1] = xy[vertex * 2 + 1];
        floats[vertex * 4 + 2] = xy[next * 2];
        floats[vertex * 4 + 3] = xy[next * 2 + 1];
      }
    }
    const entry = { outline: this.free, edges: length, masks: [0, 0, 0, 0] };
    this.free += length * EDGE_BYTES;
    this.entries.set(glyph, entry);
    return entry;
  }

  /** Writes the taps of the halo, which `paintTextAndHalo` in surface/kernels/text.ts describes. */
  private listTaps(radius: number): void {
    const { words } = this.wasm;
    const extent = Math.ceil(radius);
    let at = this.taps >> 2;
    for (let row = -extent; row <= extent && radius > 0; row++) {
      for (let column = -extent; column <= extent; column++) {
        const gain = Math.min(255, Math.round((radius - Math.sqrt(row * row + column * column)) * 255));
        if (gain <= -255) continue;
        words[at++] = row;
        words[at++] = column;
        words[at++] = gain;
      }
    }
    this.tapRadius = radius;
    this.tapCount = (at - (this.taps >> 2)) / 3;
  }
}
