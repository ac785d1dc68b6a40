// Parses a TIFF's image file directories (IFDs), which list the tags of each image. See TIFF 6.0, section 2, and
// BigTIFF.
import { InputError } from "../../base/errors.ts";
import { damaged, type TiffFile } from "./file.ts";

const TAGS = {
  subfileType: 254,
  width: 256,
  height: 257,
  bitsPerSample: 258,
  compression: 259,
  photometric: 262,
  stripOffsets: 273,
  samplesPerPixel: 277,
  rowsPerStrip: 278,
  stripByteCounts: 279,
  planarConfiguration: 284,
  predictor: 317,
  colourMap: 320,
  tileWidth: 322,
  tileHeight: 323,
  tileOffsets: 324,
  tileByteCounts: 325,
  extraSamples: 338,
  sampleFormat: 339,
  jpegTables: 347,
  pixelScale: 33550,
  tiePoints: 33922,
  transformation: 34264,
  geoKeys: 34735,
  geoDoubles: 34736,
  geoTexts: 34737,
  gdalMetadata: 42112,
  gdalNodata: 42113,
  lercParameters: 50674,
} as const;

export type Tag = keyof typeof TAGS;

type NumberReader = (view: DataView, at: number, isLittleEndian: boolean) => number;
type FieldType = readonly [size: number, read: NumberReader];

const BYTE: FieldType = [1, (view, at) => view.getUint8(at)];
const SHORT: FieldType = [2, (view, at, little) => view.getUint16(at, little)];
const LONG: FieldType = [4, (view, at, little) => view.getUint32(at, little)];
const LONG8: FieldType = [8, (view, at, little) => Number(view.getBigUint64(at, little))];
const FIELD_TYPES: Readonly<Record<number, FieldType | undefined>> = {
  1: BYTE,
  2: BYTE,
  3: SHORT,
  4: LONG,
  7: BYTE,
  8: [2, (view, at, little) => view.getInt16(at, little)],
  9: [4, (view, at, little) => view.getInt32(at, little)],
  11: [4, (view, at, little) => view.getFloat32(at, little)],
  12: [8, (view, at, little) => view.getFloat64(at, little)],
  16: LONG8,
};

const MAX_ENTRIES = 4096;
/** The limit on one read of a tag's values. Block offsets, which can be longer, are read a part at a time. */
const MAX_FIELD_BYTES = 4 * 1024 * 1024;
/** Enough for an overview and a mask at every halving of the largest allowed image. */
const MAX_DIRECTORIES = 64;

interface Field {
  readonly type: FieldType;
  readonly count: number;
  readonly start: number;
}

/** The tags of one image. Their values are read on demand. */
export class Directory {
  readonly file: TiffFile;
  readonly isLittleEndian: boolean;
  /** The directory's offset in the file. */
  readonly start: number;
  readonly #fields: ReadonlyMap<number, Field>;

  constructor(file: TiffFile, isLittleEndian: boolean, start: number, fields: ReadonlyMap<number, Field>) {
    this.file = file;
    this.isLittleEndian = isLittleEndian;
    this.start = start;
    this.#fields = fields;
  }

  count(tag: Tag): number {
    return this.#fields.get(TAGS[tag])?.count ?? 0;
  }

  async number(tag: Tag): Promise<number | undefined> {
    return (await this.numbers(tag, 0, 1))[0];
  }

  /** Reads up to `limit` of a tag's values from index `from` on. Returns an empty list if the tag is absent. */
  async numbers(tag: Tag, from: number = 0, limit: number = Infinity): Promise<number[]> {
    const field = this.#fields.get(TAGS[tag]);
    if (!field || from >= field.count) return [];
    const [size, read] = field.type;
    const length = Math.min(limit, field.count - from);
    if (length * size > MAX_FIELD_BYTES) throw damaged(`its tag ${TAGS[tag]} is over ${MAX_FIELD_BYTES} bytes long`);
    const view = await this.file.readView(field.start + from * size, length * size);
    return Array.from({ length }, (_, index) => read(view, index * size, this.isLittleEndian));
  }

  async bytes(tag: Tag): Promise<Buffer> {
    return Buffer.from(await this.numbers(tag));
  }
}

/** Returns the directories of the first image and of its overviews and masks. Further pages of the file are ignored. */
export async function readDirectories(file: TiffFile): Promise<Directory[]> {
  const head = await file.readView(0, Math.min(16, file.size));
  const order = head.byteLength < 16 ? 0 : head.getUint16(0);
  const isLittleEndian = order === 0x4949;
  const kind = isLittleEndian || order === 0x4d4d ? head.getUint16(2, isLittleEndian) : 0;
  if (kind !== 42 && kind !== 43) throw new InputError(file.size === 0 ? "the file is empty" : "is not a TIFF file");
  const [[countSize, readCount], [wordSize, readWord]] = kind === 43 ? [LONG8, LONG8] : [SHORT, LONG];
  const entrySize = 4 + wordSize * 2;

  const directories: Directory[] = [];
  let start = readWord(head, wordSize, isLittleEndian);
  while (start !== 0 && directories.length < MAX_DIRECTORIES && !directories.some((each) => each.start === start)) {
    const entries = readCount(await file.readView(start, countSize), 0, isLittleEndian);
    if (entries > MAX_ENTRIES) throw damaged(`an image has ${entries} tags`);
    const view = await file.readView(start + countSize, entries * entrySize + wordSize);
    const fields = new Map<number, Field>();
    for (let at = 0; at < entries * entrySize; at += entrySize) {
      const type = FIELD_TYPES[view.getUint16(at + 2, isLittleEndian)];
      if (!type) continue;
      const [count, value] = [readWord(view, at + 4, isLittleEndian), at + 4 + wordSize];
      const valueStart =
        count * type[0] <= wordSize ? start + countSize + value : readWord(view, value, isLittleEndian);
      fields.set(view.getUint16(at, isLittleEndian), { type, count, start: valueStart });
    }
    const directory = new Directory(file, isLittleEndian, start, fields);
    if (directories.length > 0 && !(await readRole(directory))) break;
    directories.push(directory);
    start = readWord(view, entries * entrySize, isLittleEndian);
  }
  if (directories.length === 0) throw damaged("it holds no image");
  return directories;
}

/** Returns undefined for an image that is neither a mask nor an overview. */
export async function readRole(directory: Directory): Promise<"mask" | "overview" | undefined> {
  const type = (await directory.number("subfileType")) ?? 0;
  return type & 4 ? "mask" : type & 1 ? "overview" : undefined;
}
