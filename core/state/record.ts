// A map's record is the one mutable object of its published state: the current release, the latest changes, how far the
// tile cache has caught up with them, and any faults. Writers update it with conditional writes.
import * as v from "valibot";
import { mapInChunks } from "../base/chunks.ts";
import { InputError } from "../base/errors.ts";
import { retryOnConflict } from "../storage/retry-on-conflict.ts";
import type { Storage } from "../storage/storage.ts";
import { recordKey, RECORDS_PREFIX } from "./keys.ts";
import { RELEASE, VERSIONS } from "./release.ts";
import { fromStoredJson, toStoredJson } from "./stored-names.ts";

/**
 * Raise this with any change to the record, or to the files that it refers to, that an older tilepress would misread.
 */
const FORMAT = 1;
const UPDATE_ATTEMPTS = 20;
const READS_AT_ONCE = 32;

/** A fault in a map's files, in words that clients may see. */
const PROBLEM = v.object({ message: v.string(), file: v.optional(v.string()), line: v.optional(v.number()) });

/** The step from one generation to the next. */
const CHANGE = v.object({
  /** The generation that this change led to. */
  generation: v.number(),
  /** The tile revision of the generation before, as `tileRevisionText` writes it. */
  from: v.string(),
  at: v.number(),
  /**
   * For each layer, the key of its changed boxes, or `null` if it did not change. If undefined, every tile is stale.
   */
  boxes: v.optional(v.array(v.nullable(v.string()))),
  /** The keys of the buffer tables before and after the change. */
  buffers: v.array(v.string()),
});

/** Times are in milliseconds since 1970. */
const RECORD = v.object({
  release: v.optional(RELEASE),
  /** The `workspaceHash` of the workspace in which a publish last found the map, if that is known. */
  workspace: v.optional(v.string()),
  /** Set while the map is being removed. */
  isRemoving: v.optional(v.boolean()),
  publishedAt: v.number(),
  /** When a publish last ran, whether or not it succeeded. */
  checkedAt: v.number(),
  /** When the last completed publish began. That publish saw every upload before this time. */
  lastPublishBegan: v.optional(v.number()),
  /** Goes up by one whenever cached tiles may have become stale. */
  generation: v.number(),
  /** The latest changes, oldest first, with no gaps between them. */
  changes: v.array(CHANGE),
  /**
   * The last completed sweep of the tile cache. Every tile written well before `at`, by the storage's clock, is right
   * for `generation`, whichever revision drew it.
   */
  swept: v.object({ generation: v.number(), at: v.number() }),
  /** The batch of seeding in progress, and the last one completed. `seedHash` is a hash of the map file's `seed`. */
  seeding: v.optional(v.object({ id: v.string(), seedHash: v.string() })),
  seeded: v.optional(v.object({ generation: v.number(), seedHash: v.string() })),
  refreshedAt: v.number(),
  /** The time of the last refresh that made all tiles stale, or 0. */
  fullRefreshAt: v.number(),
  /** Why the workspace's current files were not published, with their revision if they could be loaded. */
  problem: v.optional(
    v.object({
      ...PROBLEM.entries,
      revision: v.optional(v.string()),
      dependencies: VERSIONS,
      /** Since when the map has had one problem or another without a break. Undefined counts as long ago. */
      since: v.optional(v.number()),
    }),
  ),
  /** The parts of the release that could not be made, with the reasons. */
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

/** Returns the names of the maps that have a record, whether or not the maps still exist. */
export async function listRecordedMaps(derived: Storage): Promise<string[]> {
  const names: string[] = [];
  for await (const { key } of derived.list(RECORDS_PREFIX))
    names.push(key.slice(RECORDS_PREFIX.length, -".json".length));
  return names;
}

export async function readRecords(derived: Storage, maps: readonly string[]): Promise<Map<string, MapRecord>> {
  return new Map(await mapInChunks(maps, READS_AT_ONCE, async (map) => [map, await readRecord(derived, map)] as const));
}

/** A record that is damaged or in another format counts as blank, so the map is published afresh. */
function parseRecord(bytes: Uint8Array | undefined): MapRecord {
  if (!bytes) return BLANK_RECORD;
  try {
    return v.parse(STORED, fromStoredJson(new TextDecoder().decode(bytes))).record;
  } catch {
    return BLANK_RECORD;
  }
}

/**
 * Applies `edit` to the latest record and returns the result, starting over if another writer came first. If `edit`
 * returns undefined, the record is left as it is.
 */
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

/** Whether some cached tiles may not have caught up with the release yet. */
export function isSweepPending(record: MapRecord): boolean {
  return record.swept.generation < record.generation;
}

/** Returns the files whose change calls for a publish, with the versions that the last publish saw. */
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
