import type { Bitmap } from "../surface/surface.ts";
import { WasmMemory } from "../surface/wasm-memory.ts";
import type { Glyph } from "./font.ts";

/** Where a glyph's outline is kept, and its upright masks by phase. An address of 0 is not made yet. */
interface Entry {
  readonly outline: number;
  readonly edges: number;
  readonly masks: number[];
}

/** The greatest diagonal of a glyph and radius of a halo, in pixels. Larger ones are drawn as paths. */
export const MAX_GLYPH_SPAN: number = 94;
export const MAX_HALO: number = 8;
/** The positions within a pixel at which upright glyphs are kept. */
const SUBPIXELS = 4;

const SIDE = 96;
const MASK_BYTES = 16 + SIDE * SIDE;
const TAP_BYTES = 12 * (2 * MAX_HALO + 3) ** 2;
const STORE_BYTES = 8 * 2 ** 20;
const EDGE_BYTES = 16;

/** The text kernels with a memory of their own: a store of outlines and masks, and a plane that one text is put on. */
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

  /** Starts a clear plane. All glyphs that are added must lie within it, as must their halo. */
  begin(width: number, height: number): void {
    // A mask is added in whole blocks, and so runs on past its glyph.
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

  /** The plane less a border, in premultiplied colours. It lasts until the next plane. */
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

  /** Leaves room in the store for one more mask. */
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

  /** See `colourText`. */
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
