import { crc32, deflateSync, inflateSync } from "node:zlib";
import { expect, test } from "vitest";
import { encodePng } from "../../../core/render/encode/png.ts";
import { premultiply, unpremultiply } from "../../../core/render/surface/pixel.ts";
import { seeded } from "../../support/random.ts";

/** Reads an unfiltered PNG to premultiplied pixels. It checks every CRC, and zlib checks the stream's Adler-32. */
function read(png) {
  const bytes = Buffer.from(png);
  const chunks = {};
  for (let at = 8; at < bytes.length;) {
    const end = at + 8 + bytes.readUInt32BE(at);
    expect(bytes.readUInt32BE(end)).toBe(crc32(bytes.subarray(at + 4, end)));
    chunks[bytes.toString("latin1", at + 4, at + 8)] = bytes.subarray(at + 8, end);
    at = end + 4;
  }
  const [width, height] = [chunks.IHDR.readUInt32BE(0), chunks.IHDR.readUInt32BE(4)];
  const depth = { 3: 1, 2: 3, 6: 4 }[chunks.IHDR[9]];
  const lines = inflateSync(chunks.IDAT);
  expect(lines.length).toBe(height * (width * depth + 1));
  const pixels = new Int32Array(width * height).map((_, i) => {
    const at = i * depth + Math.floor(i / width) + 1;
    if (depth === 4) return premultiply(lines.readInt32LE(at));
    if (depth === 3) return lines.readUIntLE(at, 3) | (255 << 24);
    return premultiply(chunks.PLTE.readUIntLE(lines[at] * 3, 3) | ((chunks.tRNS?.[lines[at]] ?? 255) << 24));
  });
  return { depth, pixels, lines };
}

/** Returns a mix of runs, repeats of the row above and noise, with up to `colours` colours. */
function randomImage(random, width, height, colours, opaque, noise = 0.2) {
  const palette = Array.from({ length: colours }, () => premultiply((random() * 2 ** 32) | (opaque ? 255 << 24 : 0)));
  const pixels = new Int32Array(width * height);
  for (let i = 0; i < pixels.length; i++) {
    const roll = random();
    pixels[i] = roll < noise || i === 0 ? random.pick(palette) : pixels[roll < 0.5 && i >= width ? i - width : i - 1];
  }
  return { width, height, pixels, data: new Uint8Array(pixels.buffer) };
}

function expectLossless(bitmap) {
  const { depth, pixels } = read(encodePng(bitmap));
  expect(Buffer.compare(Buffer.from(pixels.buffer), bitmap.data), `${bitmap.width} by ${bitmap.height}`).toBe(0);
  return depth;
}

test("any image decodes to the pixels that were encoded", () => {
  const random = seeded(3);
  for (let round = 0; round < 150; round++) {
    const [width, height] = [random.integer(1, random.pick([5, 70, 400])), random.integer(1, 60)];
    expectLossless(
      randomImage(
        random,
        width,
        height,
        random.pick([1, 2, 256, 257, 5000]),
        random() < 0.5,
        random.pick([0.001, 0.2, 1]),
      ),
    );
  }
});

test.each([
  ["a palette", 256, false, 1],
  ["RGB", 257, true, 3],
  ["RGBA", 300, false, 4],
])("%s is used where it is the smallest pixel format", (_, colours, opaque, depth) => {
  expect(expectLossless(randomImage(seeded(4), 256, 256, colours, opaque))).toBe(depth);
});

test("encoding is lossless across deflate blocks, and for rows longer than deflate's window", () => {
  expectLossless(randomImage(seeded(5), 700, 500, 100_000, false, 1));
  expectLossless(randomImage(seeded(6), 12_001, 5, 1000, true));
});

test("the stream is about as small as zlib makes it", () => {
  const png = encodePng(randomImage(seeded(8), 256, 256, 600, true, 0.05));
  expect(png.length).toBeLessThan(deflateSync(read(png).lines).length * 1.15);
});

test("unpremultiplying a pixel and premultiplying it again is lossless", () => {
  for (let alpha = 0; alpha < 256; alpha++) {
    for (let red = 0; red <= alpha; red++)
      expect(premultiply(unpremultiply(red | (alpha << 24)))).toBe(red | (alpha << 24));
  }
});
