// A lease lets only one job publish a map at a time. An upload of twenty files is twenty events, which would otherwise
// build the same overviews twenty times. The holder renews the lease until it is done, and then deletes it.
import { randomUUID } from "node:crypto";
import { hostname } from "node:os";
import * as v from "valibot";
import { leaseKey } from "../../state/keys.ts";
import { VersionConflict, type Storage } from "../../storage/storage.ts";

const LEASE_DURATION = 60_000;

const LEASE = v.object({
  id: v.string(),
  until: v.number(),
  host: v.string(),
  pid: v.number(),
  /** How many holders in a row crashed before this one. */
  deaths: v.number(),
});

type Lease = v.InferOutput<typeof LEASE>;

/**
 * Runs `work` unless another job holds the map's lease, and returns whether it ran. An expired lease is the only trace
 * of a worker that ran out of memory, so `work` is told how many holders in a row have crashed.
 */
export async function withLease(
  derived: Storage,
  map: string,
  work: (crashes: number) => Promise<void>,
): Promise<boolean> {
  const key = leaseKey(map);
  const stored = await derived.read(key);
  const last = stored && parseLease(stored.bytes);
  if (last && isActive(last, derived)) return false;

  const id = randomUUID();
  const deaths = last ? last.deaths + 1 : 0;
  const take = (replaces: string | null): Promise<string> => {
    const lease: Lease = { id, until: Date.now() + LEASE_DURATION, host: hostname(), pid: process.pid, deaths };
    return derived.write(key, Buffer.from(JSON.stringify(lease)), { replaces });
  };
  let version: Promise<string>;
  try {
    version = Promise.resolve(await take(stored?.version ?? null));
  } catch (error) {
    if (error instanceof VersionConflict) return false;
    throw error;
  }
  const renewal = setInterval(() => (version = version.then((own) => take(own).catch(() => own))), LEASE_DURATION / 4);
  try {
    await work(deaths);
    return true;
  } finally {
    clearInterval(renewal);
    const own = await version;
    if ((await derived.stat(key))?.version === own) await derived.delete([key]);
  }
}

function parseLease(bytes: Uint8Array): Lease | undefined {
  try {
    return v.parse(LEASE, JSON.parse(new TextDecoder().decode(bytes)));
  } catch {
    return undefined;
  }
}

function isActive({ until, host, pid }: Lease, derived: Storage): boolean {
  try {
    // Signal 0 only tests that the process exists. Lambda's sandboxes may share a host name, so in a bucket only the
    // time counts.
    if (!derived.remote && host === hostname()) process.kill(pid, 0);
    return until > Date.now();
  } catch {
    return false;
  }
}
