// Loads assets/kernels.wasm, which is compiled from the AssemblyScript in kernels/, and declares its exports.

import { readFileSync } from "node:fs";
import { assetPath } from "../../base/assets.ts";

export const PAGE_BYTES: number = 2 ** 16;
/** The size and the flags of a vertex. They must match kernels/path.ts. */
export const VERTEX_BYTES: number = 24;
export const CUT: number = 1;
export const LAST_OF_RUN: number = 2;

/** The exports of kernels/index.ts, which are documented in that folder. An `image` is the address of its pixels. */
export interface Kernels {
  readonly memory: { readonly buffer: ArrayBuffer; grow(pages: number): number };
  freeAddress(): number;
  layOut(width: number, height: number, start: number): number;
  rowBytes(): number;
  northing(latitude: number): number;
  approximateCosine(latitude: number): number;
  setTransform(geographic: boolean, mercator: boolean, ...measures: number[]): void;
  setWindow(west: number, south: number, east: number, north: number): void;
  beginPath(path: number, capacity: number): void;
  decimateRun(xy: number, cuts: number, vertices: number, isRing: boolean): void;
  decimateSection(xy: number, cuts: number, vertices: number, isRing: boolean, begins: boolean): void;
  pathVertices(): number;
  pathFlags(): number;
  decodeRecord(record: number, typeCode: number, path: number, capacity: number): number;
  paintRecord(image: number, fill: number, stroke: number, width: number, butt: number): void;
  setPaint(image: number, premultiplied: number): void;
  maskAddress(): number;
  addEdge(x0: number, y0: number, x1: number, y1: number): void;
  fillEdges(evenOdd: number): number;
  fillPath(path: number, vertices: number, evenOdd: number): number;
  strokePath(path: number, vertices: number, width: number, butt: number): number;
  blit(
    image: number,
    source: number,
    stride: number,
    width: number,
    height: number,
    left: number,
    top: number,
    opacity: number,
  ): void;
  drawGlyph(
    outline: number,
    edges: number,
    x: number,
    y: number,
    cos: number,
    sin: number,
    image: number,
    mask: number,
  ): number;
  addMask(mask: number, origin: number, rowBytes: number): void;
  paintTextAndHalo(
    coverage: number,
    rowBytes: number,
    bytes: number,
    rows: number,
    taps: number,
    tapCount: number,
    fill: number,
    halo: number,
    antialias: number,
    pixels: number,
  ): void;
  convertPixels(image: number): number;
  paletteAddress(): number;
  paletteSize(): number;
  compressorBytes(): number;
  compressScanlines(image: number, depth: number, output: number): number;
}

/** Node's type declarations do not include WebAssembly. */
declare const WebAssembly: {
  Module: new (bytes: Uint8Array) => object;
  Instance: new (module: object) => { exports: Kernels };
};

let compiled: object | undefined;
let shared: Kernels | undefined;

/** Returns the instance for work that needs no image. Only the decimator may use its free memory. */
export function sharedKernels(): Kernels {
  return (shared ??= startKernels());
}

/** Creates an instance of the kernels with its own memory. */
export function startKernels(): Kernels {
  compiled ??= new WebAssembly.Module(readFileSync(assetPath("kernels.wasm")));
  try {
    return new WebAssembly.Instance(compiled).exports;
  } catch (cause) {
    if (!(cause instanceof RangeError)) throw cause;
    const advice = "under a limit on virtual memory, set NODE_OPTIONS=--disable-wasm-trap-handler";
    throw new Error(`there is no room for WebAssembly's memory: ${advice}`, { cause });
  }
}
