// A font face, read by HarfBuzz: glyph look-up, metrics, kerning, shaping and outlines, independent of the font size.

import { InputError } from "../../base/errors.ts";
import type { FontFile } from "./font-file.ts";
import { drawingCallback, startHarfBuzz, tagOf, type HarfBuzz } from "./harfbuzz.ts";
import { pairTestOf, type PairTest } from "./kerning-pairs.ts";
import type { Contour } from "./outline.ts";

/** A glyph in a shaped run. Lengths are in ems, with y down. */
export interface ShapedGlyph {
  readonly id: number;
  /** The index in the text of its cluster. A letter and its combining marks share one cluster. */
  readonly cluster: number;
  readonly advance: number;
  readonly dx: number;
  readonly dy: number;
}

/** An underline or a strikethrough: the distance of its middle below the baseline, and its thickness. */
export interface Decoration {
  readonly y: number;
  readonly thickness: number;
}

/** In UTF-16 code units. */
const MAX_RUN_LENGTH = 2048;

const READ_ONLY = 1;
const LEFT_TO_RIGHT = 4;
const RIGHT_TO_LEFT = 5;
/** The size of `hb_glyph_info_t`, and of `hb_glyph_position_t`, in words. */
const RECORD_WORDS = 5;
const MAX_CACHED_PAIRS = 65536;
const MAX_GLYPH_POINTS = 8000;

/** One font at one weight. Lengths are in ems, with y down. */
export class Face {
  readonly descent: number;
  readonly lineGap: number;
  readonly underline: Decoration;
  readonly strikeout: Decoration;
  private readonly key: string;
  private readonly harfBuzz: HarfBuzz;
  private readonly unit: number;
  // Addresses in HarfBuzz's memory.
  private readonly font: number;
  private readonly buffer: number;
  private readonly scratch: number;
  private readonly noLigatures: number;
  private readonly drawFunctions: number;

  private readonly mayKern: PairTest;
  private readonly pairs: Map<number, number> = new Map();
  private readonly outlines: Map<number, Contour[]> = new Map();
  private drawn: Contour[] = [];

  constructor(file: FontFile, weight: number) {
    const harfBuzz = (this.harfBuzz = startHarfBuzz());
    const bytes = file.bytes();
    const data = harfBuzz.malloc(bytes.length);
    new Uint8Array(harfBuzz.memory.buffer).set(bytes, data);
    const face = harfBuzz.hb_face_create(harfBuzz.hb_blob_create(data, bytes.length, READ_ONLY, 0, 0), file.index);
    this.key = file.key;
    this.mayKern = pairTestOf(file);
    this.unit = 1 / harfBuzz.hb_face_get_upem(face);
    this.font = harfBuzz.hb_font_create(face);
    this.buffer = harfBuzz.hb_buffer_create();
    this.scratch = harfBuzz.malloc(MAX_RUN_LENGTH * 2);
    this.noLigatures = harfBuzz.malloc(32);
    this.words(this.noLigatures, 8).set([tagOf("liga"), 0, 0, -1, tagOf("clig"), 0, 0, -1]);
    this.drawFunctions = this.createDrawFunctions();
    if (file.weights[0] < file.weights[1]) this.setWeight(weight);

    harfBuzz.hb_font_get_h_extents(this.font, this.scratch);
    const [, descender, lineGap] = this.words(this.scratch, 3);
    this.descent = -descender * this.unit;
    this.lineGap = lineGap * this.unit;
    this.underline = this.decoration("undo", "unds");
    this.strikeout = this.decoration("stro", "strs");
  }

  /** Returns the glyph ID for a code point, or 0 if the font lacks the character. */
  glyphOf(code: number): number {
    return this.harfBuzz.hb_font_get_nominal_glyph(this.font, code, this.scratch) ? this.words(this.scratch, 1)[0] : 0;
  }

  advanceOf(id: number): number {
    return this.harfBuzz.hb_font_get_glyph_h_advance(this.font, id) * this.unit;
  }

  /** Returns the kerning between two characters, whose code points must be below 2¹⁵. */
  kerning(left: number, right: number): number {
    const pair = (left << 15) | right;
    const known = this.pairs.get(pair);
    if (known !== undefined) return known;
    const kerning = this.mayKern(this.glyphOf(left), this.glyphOf(right)) ? this.shapePair(left, right) : 0;
    if (this.pairs.size === MAX_CACHED_PAIRS) this.pairs.clear();
    this.pairs.set(pair, kerning);
    return kerning;
  }

  /** Shapes a run of one script and one direction, and returns its glyphs from left to right. */
  shape(text: string, rightToLeft: boolean, ligatures: boolean): ShapedGlyph[] {
    const { harfBuzz, buffer, unit } = this;
    const length = Buffer.from(harfBuzz.memory.buffer, this.scratch, MAX_RUN_LENGTH * 2).write(text, "utf16le") / 2;
    harfBuzz.hb_buffer_clear_contents(buffer);
    harfBuzz.hb_buffer_add_utf16(buffer, this.scratch, length, 0, length);
    harfBuzz.hb_buffer_set_direction(buffer, rightToLeft ? RIGHT_TO_LEFT : LEFT_TO_RIGHT);
    harfBuzz.hb_buffer_guess_segment_properties(buffer);
    this.guarded(() => harfBuzz.hb_shape(this.font, buffer, this.noLigatures, ligatures ? 0 : 2));

    const count = Math.min(MAX_RUN_LENGTH * 2, harfBuzz.hb_buffer_get_length(buffer));
    const positions = this.words(harfBuzz.hb_buffer_get_glyph_positions(buffer, 0), count * RECORD_WORDS);
    const infos = this.words(harfBuzz.hb_buffer_get_glyph_infos(buffer, 0), count * RECORD_WORDS);
    const glyphs: ShapedGlyph[] = [];
    for (let at = 0; at < infos.length; at += RECORD_WORDS) {
      const [advance, dx, dy] = [positions[at] * unit, positions[at + 2] * unit, -positions[at + 3] * unit];
      glyphs.push({ id: infos[at], cluster: infos[at + 2], advance, dx, dy });
    }
    return glyphs;
  }

  outlineOf(id: number): Contour[] {
    const known = this.outlines.get(id);
    if (known) return known;
    this.drawn = [];
    this.guarded(() => this.harfBuzz.hb_font_draw_glyph(this.font, id, this.drawFunctions, 0));
    if (this.drawn.reduce((points, { xy }) => points + xy.length / 2, 0) > MAX_GLYPH_POINTS) {
      throw new InputError(`a glyph is over the limit of ${MAX_GLYPH_POINTS} points`, {
        file: this.key,
        fault: "limit",
      });
    }
    this.outlines.set(id, this.drawn);
    return this.drawn;
  }

  private shapePair(left: number, right: number): number {
    const [first, second] = this.shape(String.fromCharCode(left, right), false, false);
    return second ? first.advance + second.dx - first.dx - this.advanceOf(first.id) : 0;
  }

  private guarded(call: () => void): void {
    try {
      call();
    } catch (cause) {
      throw new InputError("the font is damaged", { file: this.key, cause });
    }
  }

  /** The view is valid only until the next call to HarfBuzz, which may grow the memory. */
  private words(address: number, count: number): Int32Array {
    return new Int32Array(this.harfBuzz.memory.buffer, address, count);
  }

  private setWeight(weight: number): void {
    this.words(this.scratch, 1)[0] = tagOf("wght");
    new Float32Array(this.harfBuzz.memory.buffer, this.scratch, 2)[1] = weight;
    this.harfBuzz.hb_font_set_variations(this.font, this.scratch, 1);
  }

  private decoration(offsetTag: string, sizeTag: string): Decoration {
    const [top, thickness] = [offsetTag, sizeTag].map((tag) => {
      this.harfBuzz.hb_ot_metrics_get_position_with_fallback(this.font, tagOf(tag), this.scratch);
      return this.words(this.scratch, 1)[0] * this.unit;
    });
    return { y: thickness / 2 - top, thickness };
  }

  private createDrawFunctions(): number {
    const { harfBuzz } = this;
    const drawFunctions = harfBuzz.hb_draw_funcs_create();
    const callback = (points: number, begins: boolean): number =>
      drawingCallback(harfBuzz, points * 2, (_pen, _data, _state, ...values) => {
        if (begins) this.drawn.push({ xy: [], degrees: [] });
        const { xy, degrees } = this.drawn[this.drawn.length - 1];
        for (let i = 0; i < points * 2; i += 2) xy.push(values[i] * this.unit, -values[i + 1] * this.unit);
        if (!begins) degrees.push(points);
      });
    harfBuzz.hb_draw_funcs_set_move_to_func(drawFunctions, callback(1, true), 0, 0);
    harfBuzz.hb_draw_funcs_set_line_to_func(drawFunctions, callback(1, false), 0, 0);
    harfBuzz.hb_draw_funcs_set_quadratic_to_func(drawFunctions, callback(2, false), 0, 0);
    harfBuzz.hb_draw_funcs_set_cubic_to_func(drawFunctions, callback(3, false), 0, 0);
    return drawFunctions;
  }
}
