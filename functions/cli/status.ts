// The work of `tilepress status`: prints the state of a workspace's maps as a table or as JSON.

import { InputError } from "../../core/api/base.ts";
import { sourceKeys } from "../../core/api/data.ts";
import { reportMaps, type MapReport, type Notice } from "../../core/api/maps.ts";
import { TileService } from "../../core/api/tiles.ts";
import { openStores } from "../open-stores.ts";
import { formatTable } from "./table.ts";
import { formatPlace, noMapMessage, print, printable } from "./terminal.ts";

export interface StatusFlags {
  readonly tiles?: string;
  readonly json?: boolean;
}

const HEADER = ["map", "state", "revision", "published", "sources", "outputs"];

/** The JSON is the same as the response of `/maps`. The exit code is 1 if any map has a fault. */
export async function printStatus(workspace: string, { tiles, json }: StatusFlags): Promise<void> {
  const stores = openStores({ workspace, tiles });
  const maps = await reportMaps(stores, new TileService(stores));
  if (maps.length === 0) throw new InputError(noMapMessage(workspace));
  const isJson = json === true || !process.stdout.isTTY;
  await print(isJson ? [`${printable(JSON.stringify({ maps }, undefined, 2))}\n`] : formatReports(maps));
  if (maps.some(({ faults }) => faults.length > 0)) process.exitCode = 1;
}

async function* formatReports(maps: readonly MapReport[]): AsyncGenerator<string> {
  const rows = maps.map((map) => [map.name, map.state, map.revision, published(map), sources(map), outputs(map)]);
  yield* formatTable({ header: HEADER, rows: [rows] });
  for (const { name, faults, warnings } of maps) {
    const lines = [...faults.map((fault) => line("fault", fault)), ...warnings.map((one) => line("warning", one))];
    if (lines.length > 0) yield printable(`\n${name}\n${lines.join("\n")}\n`);
  }
}

function published({ published: last, revision }: MapReport): string {
  if (!last) return "never";
  const time = `${last.at.slice(0, 16).replace("T", " ")} UTC`;
  if (revision !== null && revision !== last.revision) return `${time}, changed since`;
  return last.pending ? `${time}, redrawing` : time;
}

function sources(map: MapReport): string {
  // A source that is not a file has no version whenever its map fails to load, so it is not counted as missing.
  const missing = map.sources.filter(({ source, version }) => version === null && sourceKeys(source).length > 0);
  const changed = map.sources.filter(({ version, publishedVersion }) => version && version !== publishedVersion);
  const notes = [
    ...(map.published && changed.length > 0 ? [`${changed.length} changed`] : []),
    ...(missing.length > 0 ? [`${missing.length} missing`] : []),
  ];
  return notes.length > 0 ? `${map.sources.length} (${notes.join(", ")})` : String(map.sources.length);
}

function outputs(map: MapReport): string {
  const unmade = map.outputs.filter(({ modified }) => modified === null).length;
  return `${map.outputs.length}${map.outputsTruncated ? "+" : ""}${unmade > 0 ? ` (${unmade} not made)` : ""}`;
}

function line(kind: "fault" | "warning", notice: Notice): string {
  const place = formatPlace(notice);
  return `  ${place && `${place}: `}${kind}: ${notice.message}`.replaceAll("\n", " ");
}
