// The kernels: the inner loops of decimation, painting and PNG encoding, written in AssemblyScript. `npm run build`
// compiles them to assets/kernels.wasm, and ../load-kernels.ts loads them and declares their types. They use SIMD to
// work on a block of four pixels at a time, and never allocate: the caller passes addresses.

export { addEdge, fillPath, fillEdges } from "./fill";
export { beginPath, pathFlags, pathVertices, decimateRun, decimateSection } from "./decimate";
export { setPaint, maskAddress } from "./paint";
export { freeAddress, layOut, rowBytes } from "./layout";
export { strokePath } from "./stroke";
export { blit } from "./blit";
export { convertPixels, paletteAddress, paletteSize } from "./pixel-format";
export { northing, setTransform, setWindow, approximateCosine } from "./transform";
export { paintRecord, decodeRecord } from "./record";
export { compressScanlines, compressorBytes } from "./scanlines";
export { addMask, paintTextAndHalo, drawGlyph } from "./text";
