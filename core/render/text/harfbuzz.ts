// Loads the WebAssembly build of HarfBuzz, the text shaper, from the harfbuzzjs package. The package's own loader is
// bypassed, because it is asynchronous and takes longer than a whole cold tile.

import { readFileSync } from "node:fs";
import { createRequire } from "node:module";

/** The part of HarfBuzz's C interface that is used here. Every argument is a number or an address. */
export type HarfBuzz = Record<FunctionName, (...values: number[]) => number> & {
  readonly memory: { readonly buffer: ArrayBuffer; grow(pages: number): number };
  readonly __indirect_function_table: { grow(by: number, value: unknown): number };
};

type FunctionName =
  | "__wasm_call_ctors"
  | "malloc"
  | "hb_blob_create"
  | "hb_face_create"
  | "hb_face_get_upem"
  | "hb_font_create"
  | "hb_font_set_variations"
  | "hb_font_get_h_extents"
  | "hb_font_get_nominal_glyph"
  | "hb_font_get_glyph_h_advance"
  | "hb_font_draw_glyph"
  | "hb_ot_metrics_get_position_with_fallback"
  | "hb_draw_funcs_create"
  | "hb_draw_funcs_set_move_to_func"
  | "hb_draw_funcs_set_line_to_func"
  | "hb_draw_funcs_set_quadratic_to_func"
  | "hb_draw_funcs_set_cubic_to_func"
  | "hb_buffer_create"
  | "hb_buffer_clear_contents"
  | "hb_buffer_add_utf16"
  | "hb_buffer_set_direction"
  | "hb_buffer_guess_segment_properties"
  | "hb_buffer_get_length"
  | "hb_buffer_get_glyph_infos"
  | "hb_buffer_get_glyph_positions"
  | "hb_shape";

/** Node's type declarations do not include WebAssembly. */
declare const WebAssembly: {
  Module: new (bytes: Uint8Array) => object;
  Instance: new (module: object, imports: object) => { readonly exports: Record<string, unknown> };
};

const PAGE = 65536;
const MAX_MEMORY = 256 * 2 ** 20;
const I32 = 0x7f;
const F32 = 0x7d;

let compiled: object | undefined;
const wrappers = new Map<number, object>();

/** Each face has its own instance, so its memory is freed with the face and a damaged font cannot corrupt another. */
export function startHarfBuzz(): HarfBuzz {
  compiled ??= new WebAssembly.Module(
    readFileSync(createRequire(import.meta.url).resolve("harfbuzzjs/dist/harfbuzz.wasm")),
  );
  const abort = (): never => {
    throw new Error("HarfBuzz gave up");
  };
  const resize = (bytes: number): number => {
    if (bytes >>> 0 > MAX_MEMORY) return 0;
    harfBuzz.memory.grow(Math.ceil((bytes - harfBuzz.memory.buffer.byteLength) / PAGE) + 8);
    return 1;
  };
  const harfBuzz = new WebAssembly.Instance(compiled, {
    wasi_snapshot_preview1: { proc_exit: abort },
    env: {
      emscripten_resize_heap: resize,
      _abort_js: abort,
      _setitimer_js: abort,
      _emscripten_runtime_keepalive_clear: abort,
    },
  }).exports as HarfBuzz;
  harfBuzz.__wasm_call_ctors();
  return harfBuzz;
}

/** Returns a C function pointer to `call`, whose arguments are three addresses, `coordinates` floats and an address. */
export function drawingCallback(harfBuzz: HarfBuzz, coordinates: number, call: (...values: number[]) => void): number {
  const wrapper =
    wrappers.get(coordinates) ?? wrapperModule([I32, I32, I32, ...Array<number>(coordinates).fill(F32), I32]);
  wrappers.set(coordinates, wrapper);
  return harfBuzz.__indirect_function_table.grow(1, new WebAssembly.Instance(wrapper, { a: { a: call } }).exports.a);
}

/**
 * A function table accepts only WebAssembly functions. This module wraps a JavaScript function as one, by importing
 * `a.a` and exporting it as `a`.
 */
function wrapperModule(parameters: readonly number[]): object {
  const section = (id: number, entry: number[]): number[] => [id, entry.length + 1, 1, ...entry];
  const name = [1, "a".charCodeAt(0)];
  const header = [0, 0x61, 0x73, 0x6d, 1, 0, 0, 0];
  const types = section(1, [0x60, parameters.length, ...parameters, 0]);
  const imports = section(2, [...name, ...name, 0, 0]);
  const exports = section(7, [...name, 0, 0]);
  return new WebAssembly.Module(Uint8Array.from([...header, ...types, ...imports, ...exports]));
}

/** Converts a four-letter OpenType tag to the integer that HarfBuzz takes. */
export function tagOf(name: string): number {
  return Buffer.from(name, "latin1").readInt32BE();
}
