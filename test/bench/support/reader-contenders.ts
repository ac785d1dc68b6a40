// Our GeoTIFF and Shapefile readers and the libraries that could replace them, behind the same few functions.
// Each contender is a function that imports its code, so that the import can be timed in a fresh process.
import { createReadStream, existsSync, readFileSync, statSync } from "node:fs";
import { open } from "node:fs/promises";
import { basename, dirname } from "node:path";
import { Readable } from "node:stream";
import { inflateSync } from "node:zlib";

/** Reads ranges of a file, and adds the length of each to `reads`. */
export function rangeReader(path, reads = []) {
  const { size } = statSync(path);
  async function read(start, end) {
    const bytes = new Uint8Array(Math.max(0, Math.min(end, size) - start));
    const file = await open(path);
    await file.read(bytes, 0, bytes.length, start).finally(() => file.close());
    reads.push(bytes.length);
    return bytes;
  }
  return { size, read };
}

/** `readWindow` opens a file and returns one array of cells for each band. `readLastCell` needs uncompressed strips. */
export const TIFF_READERS = {
  async tilepress(imageDecoder) {
    const { openRaster } = await import("../../../core/sources/raster/open.ts");
    async function readWindow({ size, read }, window = undefined) {
      // A new location keeps the blocks of an earlier call from being found in the cache.
      const storage = {
        location: String(Math.random()),
        remote: true,
        read: async (_, { range }) => ({ size, version: "1", bytes: await read(range.start, range.end) }),
      };
      const { levels, bands } = await openRaster(storage, "a.tif", { imageDecoder });
      const { width, height } = levels[0];
      return levels[0].read(window ?? { left: 0, top: 0, width, height }, [...bands.keys()]);
    }
    return { readWindow, readLastCell: async (file) => (await readWindow(file))[0].at(-1) };
  },

  /** Set up at its best: with its block cache, with Node's zlib for Deflate, and with our WebP decoder. */
  async geotiff(imageDecoder) {
    const { addDecoder, BaseDecoder, fromCustomClient } = await import("geotiff");
    class Deflate extends BaseDecoder {
      decodeBlock = (buffer) => new Uint8Array(inflateSync(buffer)).buffer;
    }
    class WebP extends BaseDecoder {
      decodeBlock = async (buffer) => {
        const rgba = await imageDecoder.decode(new Uint8Array(buffer));
        return rgba.filter((_, at) => at % 4 < this.parameters.bitsPerSample.length).buffer;
      };
    }
    addDecoder([8, 32946], async () => Deflate);
    addDecoder(50001, async () => WebP);
    async function readWindow({ size, read }, window = undefined) {
      async function request({ headers }) {
        const [start, last] = headers.Range.match(/\d+/g).map(Number);
        const { buffer } = await read(start, last + 1);
        const range = `bytes ${start}-${start + buffer.byteLength - 1}/${size}`;
        const getHeader = (name) => (name === "content-range" ? range : undefined);
        return { ok: true, status: 206, getHeader, getData: async () => buffer };
      }
      const image = await (await fromCustomClient({ request }, { blockSize: 32 * 1024 })).getImage();
      const corners = window && [window.left, window.top, window.left + window.width, window.top + window.height];
      if (image.fileDirectory.getValue("PhotometricInterpretation") !== 6)
        return image.readRasters({ window: corners });
      return image.readRGB({ window: corners, interleave: false });
    }
    return { readWindow, readLastCell: async (file) => (await readWindow(file))[0].at(-1) };
  },

  /** It parses directories and finds blocks, but decodes no cells. */
  async "@cogeotiff/core"() {
    const { Tiff } = await import("@cogeotiff/core");
    async function readLastCell({ size, read }) {
      const fetch = async (start, length) => (await read(start, start + length)).buffer;
      const [image] = (await Tiff.create({ url: new URL("file:a.tif"), metadata: { size }, fetch })).images;
      await image.fetch(42112);
      return new Uint8Array((await image.getStrip(image.stripCount - 1)).bytes).at(-1);
    }
    return { readLastCell };
  },
};

const sibling = (path, extension) => path.replace(/shp$/, extension);
const contentOf = (path) => (existsSync(path) ? readFileSync(path) : undefined);

/** Each resolves to a function that streams batches of features from a .shp file, in the reader's own form. */
export const SHAPEFILE_READERS = {
  /** This includes the first pass over the file, which finds the schema. */
  async tilepress() {
    const [{ openFile }, { openStorage }] = await Promise.all([
      import("../../../core/sources/files/open.ts"),
      import("../../../core/storage/open.ts"),
      import("../../../core/sources/files/shapefile/read.ts"),
    ]);
    return async function* (path) {
      yield* (await openFile(openStorage(dirname(path)), basename(path), {})).scan({});
    };
  },

  async "@loaders.gl/shapefile"() {
    const [{ loadInBatches }, { ShapefileLoader }] = await Promise.all([
      import("@loaders.gl/core"),
      import("@loaders.gl/shapefile"),
    ]);
    async function fetch(path) {
      const body = existsSync(path) ? Readable.toWeb(createReadStream(path)) : null;
      return Object.defineProperty(new Response(body, { status: body ? 200 : 404 }), "url", { value: path });
    }
    return async function* (path) {
      for await (const { data } of await loadInBatches(path, ShapefileLoader, { core: { fetch, worker: false } })) {
        yield data;
      }
    };
  },

  /** It reads whole files only. The .prj is withheld, since it would reproject every vertex. */
  async shpjs() {
    const { default: readShapefile } = await import("shpjs");
    return async function* (path) {
      const [shp, dbf, cpg] = ["shp", "dbf", "cpg"].map((extension) => contentOf(sibling(path, extension)));
      yield (await readShapefile({ shp, dbf, cpg })).features;
    };
  },
};
