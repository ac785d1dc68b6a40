// The inner loops of decimating, painting and PNG encoding, in AssemblyScript. `npm run build` compiles them to
// assets/kernels.wasm, and paint/studio.ts runs them. They work on four pixels at a time, and allocate nothing.

export { edge, fillPath, sweepArea } from "./area";
export { beginPath, pathNotes, pathVertices, traceRun, traceStretch } from "./decimate";
export { setInk, maskAddress } from "./ink";
export { freeAddress, layOut, rowBytes } from "./layout";
export { strokePath } from "./lines";
export { lay } from "./overlay";
export { choosePixelForm, paletteAddress, paletteSize } from "./pixel-form";
export { northing, setPlane, setWindow, squeezeAt } from "./plane";
export { paintRecord, traceRecord } from "./record";
export { compressScanlines, compressorBytes } from "./scanlines";
export { addMask, colourText, drawGlyph } from "./text";
