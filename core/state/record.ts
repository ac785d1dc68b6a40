import * as v from "valibot";
import { mapInChunks } from "../base/chunks.ts";
import { InputError } from "../base/errors.ts";
import { retryOnConflict } from "../storage/retry-on-conflict.ts";
import type { Storage } from "../storage/storage.ts";
import { recordKey, RECORDS_PREFIX } from "./keys.ts";
import { RELEASE, VERSIONS } from "./release.ts";
import { fromStoredJson, toStoredJson } from "./stored-names.ts";

/** Raise it with any change to the record, or to the files that it names, that an older release would misread. */
const FORMAT = 1;
const UPDATE_ATTEMPTS = 20;
const READS_AT_ONCE = 32;

/** What is wrong with a map's files, in words fit for clients. */
const PROBLEM = v.object({ message: v.string(), file: v.optional(v.string()), line: v.optional(v.number()) });

/** The step from one generation to the next. */
const CHANGE = v.object({
  /** The one that it led to. */
  generation: v.number(),
  /** The stamp of the tiles of the one before. */
  from: v.string(),
  at: v.number(),
  /** By layer, the key of the boxes that changed, or `null` for none. Absent: everything may have changed. */
  boxes: v.optional(v.array(v.nullable(v.string()))),
  /** The keys of the buffers before and after. */
  buffers: v.array(v.string()),
});

/** All that is known of a map's publishing. Times are milliseconds since 1970. */
const RECORD = v.object({
  release: v.optional(RELEASE),
  /** The digest of the workspace in which a publish last found the map. Absent: it is not known. */
  workspace: v.optional(v.string()),
  /** Set while the map is being removed. */
  isRemoving: v.optional(v.boolean()),
  publishedAt: v.number(),
  /** When a publish last ran, whatever came of it. */
  checkedAt: v.number(),
  /** When the last publish began that ran to its end. It has answered for all uploads before that. */
  lastPublishBegan: v.optional(v.number()),
  /** Goes up whenever tiles may have become stale. */
  generation: v.number(),
  /** The latest ones, oldest first, with none missing between them. */
  changes: v.array(CHANGE),
  /** Each tile written well before `at`, by the storage's clock, is right for `generation`, whichever drew it. */
  swept: v.object({ generation: v.number(), at: v.number() }),
  /** The seeding that is under way, and the last that was completed. `seedHash` is a hash of the map file's `seed`. */
  seeding: v.optional(v.object({ id: v.string(), seedHash: v.string() })),
  seeded: v.optional(v.object({ generation: v.number(), seedHash: v.string() })),
  refreshedAt: v.number(),
  /** The time of the last refresh that made all tiles stale, or 0. */
  fullRefreshAt: v.number(),
  /** Why the workspace's present files were not published, with their revision if they could be loaded. */
  problem: v.optional(
    v.object({
      ...PROBLEM.entries,
      revision: v.optional(v.string()),
      dependencies: VERSIONS,
      /** Since when the map has had this problem or another, without a break. Absent: for a long time. */
      since: v.optional(v.number()),
    }),
  ),
  /** What could not be made of the release. */
  failures: v.record(v.picklist(["overviews", "tiles", "seed", "outputs"]), v.array(PROBLEM)),
});

const STORED = v.object({ format: v.literal(FORMAT), record: RECORD });

export type Problem = v.InferOutput<typeof PROBLEM>;
export type Change = v.InferOutput<typeof CHANGE>;
export type MapRecord = v.InferOutput<typeof RECORD>;

export const BLANK_RECORD: MapRecord = {
  publishedAt: 0,
  checkedAt: 0,
  generation: 0,
  changes: [],
  swept: { generation: 0, at: 0 },
  refreshedAt: 0,
  fullRefreshAt: 0,
  failures: {},
};

export async function readRecord(derived: Storage, map: string): Promise<MapRecord> {
  return parseRecord((await derived.read(recordKey(map)))?.bytes);
}

/** The maps that have a record, whether they still exist or not. */
export async function listRecordedMaps(derived: Storage): Promise<string[]> {
  const names: string[] = [];
  for await (const { key } of derived.list(RECORDS_PREFIX))
    names.push(key.slice(RECORDS_PREFIX.length, -".json".length));
  return names;
}

export async function readRecords(derived: Storage, maps: readonly string[]): Promise<Map<string, MapRecord>> {
  return new Map(await mapInChunks(maps, READS_AT_ONCE, async (map) => [map, await readRecord(derived, map)] as const));
}

/** A record that is damaged or in another format counts as blank, which costs a redraw and nothing else. */
function parseRecord(bytes: Uint8Array | undefined): MapRecord {
  if (!bytes) return BLANK_RECORD;
  try {
    return v.parse(STORED, fromStoredJson(new TextDecoder().decode(bytes))).record;
  } catch {
    return BLANK_RECORD;
  }
}

/** Applies `edit` to the latest record, again if another writer comes between. An edit that gives nothing writes nothing. */
export function updateRecord(
  derived: Storage,
  map: string,
  edit: (record: MapRecord) => MapRecord | undefined,
): Promise<MapRecord> {
  return retryOnConflict(async () => {
    const stored = await derived.read(recordKey(map));
    const before = parseRecord(stored?.bytes);
    const record = edit(before);
    if (!record) return before;
    const bytes = new TextEncoder().encode(toStoredJson({ format: FORMAT, record }));
    await derived.write(recordKey(map), bytes, { replaces: stored?.version ?? null, contentType: "application/json" });
    return record;
  }, UPDATE_ATTEMPTS);
}

/** Whether some cached tiles may not have caught up with the release. */
export function isSweepPending(record: MapRecord): boolean {
  return record.swept.generation < record.generation;
}

/** The files whose change calls for a publish, with the versions that the last one saw. */
export function dependenciesOf({ release, problem }: MapRecord): Map<string, string> {
  return new Map(Object.entries({ ...release?.dependencies, ...problem?.dependencies }));
}

export function problemFromError({ message, file, line }: InputError): Problem {
  return { message, file, line };
}

export function errorFromProblem({ message, file, line }: Problem): InputError {
  const place = new InputError("", { file, line }).message;
  return new InputError(message.slice(place.length), { file, line });
}

export function failuresOf(record: MapRecord): Problem[] {
  return Object.values(record.failures).flat();
}
