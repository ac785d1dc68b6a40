// Reads NTv2 (.gsb) datum shift grids. The shift at a point is interpolated bilinearly between the four nodes around
// it, in the finest subgrid that covers the point.
import { InputError } from "../base/errors.ts";
import type { ShiftGrid } from "./datum.ts";

/** Reads the NTv2 file that a definition names in `+nadgrids`. Returns undefined if there is no such file. */
export type GridReader = (name: string) => Promise<Uint8Array | undefined>;

const RECORD = 16;
const HEADER = 11 * RECORD;

/** Angles are in arc seconds, with longitudes positive to the west, as in the file. */
interface Subgrid {
  readonly south: number;
  readonly east: number;
  readonly rowStep: number;
  readonly columnStep: number;
  readonly rows: number;
  readonly columns: number;
  /** The byte offset of the subgrid's first node. */
  readonly start: number;
}

/** Reads an NTv2 file of either byte order. The nodes stay in the file's bytes, since a national grid has millions. */
export function readNtv2(bytes: Uint8Array, file: string): ShiftGrid {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
  const text = (at: number): string => String.fromCharCode(...bytes.subarray(at, at + 8)).trim();
  if (bytes.length < HEADER || text(0) !== "NUM_OREC") throw new InputError("is not an NTv2 grid (.gsb)", { file });
  if (!text(3 * RECORD + 8).startsWith("SECONDS")) throw new InputError("the grid's unit is not SECONDS", { file });
  const little = view.getInt32(8, true) === 11;
  const subgrids = readSubgrids(view, little, file);

  return (longitude, latitude, out) => {
    for (const { south, east, rowStep, columnStep, rows, columns, start } of subgrids) {
      const west = -longitude * 3600 - east;
      const column = (west - 1296000 * Math.floor(west / 1296000)) / columnStep;
      const row = (latitude * 3600 - south) / rowStep;
      if (!(row >= 0 && row <= rows - 1 && column <= columns - 1)) continue;
      const left = Math.min(columns - 2, Math.floor(column));
      const bottom = Math.min(rows - 2, Math.floor(row));
      out[0] = out[1] = 0;
      for (let corner = 0; corner < 4; corner++) {
        const across = left + (corner & 1);
        const up = bottom + (corner >> 1);
        const weight = ((1 - Math.abs(column - across)) * (1 - Math.abs(row - up))) / 3600;
        const node = start + (up * columns + across) * RECORD;
        out[0] -= weight * view.getFloat32(node + 4, little);
        out[1] += weight * view.getFloat32(node, little);
      }
      return Number.isFinite(out[0] + out[1]);
    }
    return false;
  };
}

/** Returns the subgrids finest first, so that a child comes before its parent. */
function readSubgrids(view: DataView, little: boolean, file: string): Subgrid[] {
  const damaged = new InputError("the NTv2 grid is cut short or damaged", { file });
  const subgrids: Subgrid[] = [];
  const count = view.getInt32(2 * RECORD + 8, little);
  for (let at = HEADER; subgrids.length < Math.max(1, count);) {
    const start = at + HEADER;
    if (start > view.byteLength) throw damaged;
    const values = [4, 5, 6, 7, 8, 9].map((record) => view.getFloat64(at + record * RECORD + 8, little));
    const [south, north, east, west, rowStep, columnStep] = values;
    const rows = Math.round((north - south) / rowStep) + 1;
    const columns = Math.round((west - east) / columnStep) + 1;
    const isWhole = rows * columns === view.getInt32(at + 10 * RECORD + 8, little);
    at = start + rows * columns * RECORD;
    if (!(isWhole && rows > 1 && columns > 1 && rowStep > 0 && columnStep > 0 && at <= view.byteLength)) throw damaged;
    subgrids.push({ south, east, rowStep, columnStep, rows, columns, start });
  }
  return subgrids.toSorted((a, b) => a.rowStep - b.rowStep);
}
