import type { Change, MapRecord, Release } from "../../state/record.ts";
import { LISTING_LAG, stampText } from "../../state/tile-cache.ts";

/** A tile that is more changes behind than this is simply redrawn. */
const MAX_CHANGES = 32;

export interface Advance {
  readonly release: Release;
  readonly boxes: Change["boxes"];
  /** `tiles`: they are all stale. `sources`: only those that `boxes` touch. */
  readonly refreshed: "tiles" | "sources" | undefined;
}

/** The record once a release is published. A new generation begins unless every tile would come out the same. */
export function advance(record: MapRecord, { release, boxes, refreshed }: Advance, now: number): MapRecord {
  const before = record.release;
  const epoch = refreshed === "tiles" ? Math.max(now, record.epoch + 1) : record.epoch;
  const refreshedAt = refreshed || !before ? now : record.refreshedAt;
  // What failed is tried again, and fails again if it must.
  const published = { ...record, release, epoch, refreshedAt, checkedAt: now, failures: {} };
  if (before?.revision === release.revision && epoch === record.epoch) return published;

  const generation = record.generation + 1;
  const change: Change | undefined = before && {
    generation,
    from: stampText({ revision: before.revision, epoch: record.epoch }),
    at: now,
    boxes: epoch === record.epoch ? boxes : undefined,
    reaches: [before.reaches, release.reaches],
  };
  const changes = change?.boxes ? [...stillNeeded(record), change].slice(-MAX_CHANGES) : [];
  return { ...published, generation, changes, publishedAt: now, seeding: undefined };
}

/** A change is needed until the seeding has caught up with it, and a sweep has seen every tile from before it. */
function stillNeeded({ changes, swept, seeded }: MapRecord): Change[] {
  const caughtUp = Math.min(swept.generation, seeded?.generation ?? Infinity);
  const first = changes.findIndex(({ generation, at }) => generation > caughtUp || at > swept.at - 2 * LISTING_LAG);
  return first < 0 ? [] : changes.slice(first);
}

/** The files under `releasePrefix` that a record names. */
export function namedFiles({ release, changes }: MapRecord): Set<string> {
  const keys = [
    release?.reaches,
    ...Object.values(release?.copies ?? {}),
    ...(release?.layers ?? []).map(({ featureHashes }) => featureHashes),
    ...changes.flatMap(({ boxes = [], reaches }) => [...boxes, ...reaches]),
  ];
  return new Set(keys.filter((key) => typeof key === "string"));
}
