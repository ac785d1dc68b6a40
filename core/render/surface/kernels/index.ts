// The inner loops of decimating, painting and PNG encoding, in AssemblyScript. `npm run build` compiles them to
// assets/kernels.wasm, and paint/studio.ts runs them. They work on four pixels at a time, and allocate nothing.

export { addEdge, fillPath, fillEdges } from "./area";
export { beginPath, pathFlags, pathVertices, decimateRun, decimateSection } from "./decimate";
export { setPaint, maskAddress } from "./ink";
export { freeAddress, layOut, rowBytes } from "./layout";
export { strokePath } from "./lines";
export { blit } from "./overlay";
export { convertPixels, paletteAddress, paletteSize } from "./pixel-form";
export { northing, setTransform, setWindow, approximateCosine } from "./plane";
export { paintRecord, decodeRecord } from "./record";
export { compressScanlines, compressorBytes } from "./scanlines";
export { addMask, paintTextAndHalo, drawGlyph } from "./text";
