// Reads what a TIFF's sample values mean: band names, units, scale and offset, nodata, colour and alpha bands, and
// palette.
import { InputError } from "../../base/errors.ts";
import { parseXml, textOf } from "../../base/xml.ts";
import { damaged } from "./file.ts";
import { PHOTOMETRIC, type ImageLayout } from "./layout.ts";
import type { Band } from "./raster.ts";
import type { BandMetadata } from "./stored-level.ts";

const [ASSOCIATED_ALPHA, ALPHA] = [1, 2];

/** The items of the GDAL_METADATA tag, keyed by band index and role, as in "0 scale". */
type GdalMetadata = ReadonlyMap<string, string>;

export async function readBandMetadata({
  directory,
  bands: count,
  photometric,
  format,
  bits,
}: ImageLayout): Promise<BandMetadata> {
  const [extras, nodataBytes, items] = await Promise.all([
    directory.numbers("extraSamples"),
    directory.bytes("gdalNodata"),
    directory.bytes("gdalMetadata").then(parseGdalMetadata),
  ]);
  const indexes = Array.from({ length: count }, (_, band) => band);
  const bands = indexes.map((band): Band => {
    const item = (role: string): string | undefined => items.get(`${band} ${role}`) || undefined;
    const [scale, offset] = [Number(item("scale") ?? 1), Number(item("offset") ?? 0)];
    if (!(Math.abs(scale) + Math.abs(offset) < 1e38))
      throw damaged(`the scale or offset of band ${band + 1} is no number`);
    return { name: item("description"), unit: item("unittype"), scale, offset };
  });
  const named = ["red", "green", "blue"].map((colour) =>
    indexes.findIndex((band) => items.get(`${band} colorinterp`)?.toLowerCase() === colour),
  );
  const isColour = photometric === PHOTOMETRIC.rgb || photometric === PHOTOMETRIC.yCbCr;
  const extra = extras.findIndex((kind) => kind === ASSOCIATED_ALPHA || kind === ALPHA);
  const alphaBand = extra < 0 ? 0 : count - extras.length + extra;
  const opaque = format === "float" || bits > 16 ? 255 : 2 ** (format === "int" ? bits - 1 : bits) - 1;
  const nodata = parseFloat(nodataBytes.toString("latin1").replace(",", "."));
  return {
    bands,
    nodata: nodataBytes.length > 1 ? nodata : undefined,
    colourBands: !named.includes(-1) ? named : isColour ? [0, 1, 2] : undefined,
    alpha: alphaBand > 0 ? { band: alphaBand, opaque } : undefined,
    isPremultiplied: extras[extra] === ASSOCIATED_ALPHA,
  };
}

/** Returns the colour table, if any. Bilevel and white-is-zero images get a grey palette that shows them correctly. */
export async function readPalette({
  directory,
  photometric,
  format,
  bits,
}: ImageLayout): Promise<Uint8Array | undefined> {
  if (format !== "uint" || bits > 16) return undefined;
  const size = 2 ** bits;
  const isInverse = photometric === PHOTOMETRIC.whiteIsZero;
  if (photometric === PHOTOMETRIC.palette) {
    const channels = await directory.numbers("colourMap");
    if (channels.length < size * 3) throw damaged("its palette is too short");
    // Some writers store 8-bit colours where TIFF specifies 16.
    const shift = channels.some((value) => value > 255) ? 8 : 0;
    return Uint8Array.from({ length: size * 3 }, (_, at) => channels[(at % 3) * size + Math.floor(at / 3)] >> shift);
  }
  if (bits > 8 || (bits > 1 && !isInverse)) return undefined;
  const greyOf = (value: number): number => Math.round((255 * (isInverse ? size - 1 - value : value)) / (size - 1));
  return Uint8Array.from({ length: size * 3 }, (_, at) => greyOf(Math.floor(at / 3)));
}

function parseGdalMetadata(bytes: Buffer): GdalMetadata {
  const text = bytes.toString().replaceAll("\0", "").trim();
  if (!text.includes("role=")) return new Map();
  try {
    const items = parseXml(text, "").children.map((item): [string, string] => [
      `${item.attributes.get("sample")} ${item.attributes.get("role")}`,
      unescaped(textOf(item).trim()),
    ]);
    return new Map(items);
  } catch (error) {
    throw error instanceof InputError ? damaged(`its GDAL metadata is not valid XML (${error.reason})`) : error;
  }
}

/** GDAL escapes an item's text twice. */
function unescaped(text: string): string {
  const characters: Readonly<Record<string, string>> = { lt: "<", gt: ">", amp: "&", quot: '"' };
  return text.replaceAll(/&(lt|gt|amp|quot);/g, (_, name: string) => characters[name]);
}
