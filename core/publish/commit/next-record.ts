// Computes the record that commits a new release. A new generation begins unless every tile would stay the same.
import type { Change, MapRecord } from "../../state/record.ts";
import type { Release } from "../../state/release.ts";
import { LISTING_LAG, tileRevisionText } from "../../state/tile-cache.ts";

/** A tile that is more changes behind than this is simply redrawn. */
const MAX_CHANGES = 32;

export interface Commit {
  readonly release: Release;
  readonly boxes: Change["boxes"];
  /**
   * Set if the publish is a refresh. With `tiles` every tile is stale, and with `sources` only those that `boxes`
   * touch.
   */
  readonly refreshed: "tiles" | "sources" | undefined;
}

export function nextRecord(record: MapRecord, { release, boxes, refreshed }: Commit, now: number): MapRecord {
  const before = record.release;
  const fullRefreshAt = refreshed === "tiles" ? Math.max(now, record.fullRefreshAt + 1) : record.fullRefreshAt;
  const refreshedAt = refreshed || !before ? now : record.refreshedAt;
  // Failures are cleared, because the jobs that follow a publish try the same work again.
  const published = { ...record, release, fullRefreshAt, refreshedAt, checkedAt: now, failures: {} };
  if (before?.revision === release.revision && fullRefreshAt === record.fullRefreshAt) return published;

  const generation = record.generation + 1;
  const change: Change | undefined = before && {
    generation,
    from: tileRevisionText({ revision: before.revision, fullRefreshAt: record.fullRefreshAt }),
    at: now,
    boxes: fullRefreshAt === record.fullRefreshAt ? boxes : undefined,
    buffers: [before.buffers, release.buffers],
  };
  const changes = change?.boxes ? [...changesStillNeeded(record), change].slice(-MAX_CHANGES) : [];
  return { ...published, generation, changes, publishedAt: now, seeding: undefined };
}

/** A change is needed until seeding has caught up with it, and a sweep has seen every tile written before it. */
function changesStillNeeded({ changes, swept, seeded }: MapRecord): Change[] {
  const caughtUp = Math.min(swept.generation, seeded?.generation ?? Infinity);
  const first = changes.findIndex(({ generation, at }) => generation > caughtUp || at > swept.at - 2 * LISTING_LAG);
  return first < 0 ? [] : changes.slice(first);
}
