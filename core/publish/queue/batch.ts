import { randomUUID } from "node:crypto";
import { mapInChunks, streamInChunks } from "../../base/chunks.ts";
import { statePrefix } from "../../state/keys.ts";
import type { Storage } from "../../storage/storage.ts";
import type { Job, JobContext, Task } from "./job.ts";

// A queue cannot tell when a set of jobs is done. So each job of a campaign has an empty object, written before it is
// sent and deleted when it has finished. Listings are strongly consistent: the last to finish finds none left.

/** It sorts after every ticket. */
const SPOILED = "~spoiled";
const WRITES_AT_ONCE = 32;
/** As long as SQS can keep a message. */
const MAX_AGE = 14 * 86_400_000;
const NOTHING = new Uint8Array();

function ticketsPrefix(map: string): string {
  return `${statePrefix(map)}tickets/`;
}

function keyOf(map: string, { campaign }: Task, id: string): string {
  return `${ticketsPrefix(map)}${campaign}/${id}`;
}

/** Resolves to the ticket of the job that starts it. A job that is run twice starts two, which do not meet. */
export async function openCampaign(derived: Storage, map: string, generation: number): Promise<Task> {
  const ticket = { campaign: randomUUID(), id: randomUUID(), generation, began: 0 };
  const key = keyOf(map, ticket, ticket.id);
  await derived.write(key, NOTHING);
  return { ...ticket, began: (await derived.stat(key))?.modified ?? 0 };
}

/** Sends jobs that the holder of `ticket` leaves to others, each with a ticket of its own. */
export async function delegate(
  context: JobContext,
  map: string,
  ticket: Task,
  jobs: readonly ((ticket: Task) => Job)[],
): Promise<void> {
  const tickets = jobs.map((): Task => ({ ...ticket, id: randomUUID() }));
  await mapInChunks(tickets, WRITES_AT_ONCE, ({ id }) => context.derived.write(keyOf(map, ticket, id), NOTHING));
  await context.enqueue(jobs.map((job, index) => job(tickets[index])));
}

/** Marks that the campaign will end with some of its work undone. */
export async function spoil(derived: Storage, map: string, ticket: Task): Promise<void> {
  await derived.write(keyOf(map, ticket, SPOILED), NOTHING);
}

/** Resolves to how the campaign stands without this ticket. More than one job may see it end. */
export async function handIn(derived: Storage, map: string, ticket: Task): Promise<"open" | "complete" | "spoiled"> {
  await derived.delete([keyOf(map, ticket, ticket.id)]);
  for await (const { key } of derived.list(keyOf(map, ticket, ""))) return key.endsWith(SPOILED) ? "spoiled" : "open";
  return "complete";
}

/** A campaign that was overtaken or interrupted leaves tickets behind. */
export async function dropOldTickets(derived: Storage, map: string): Promise<void> {
  for await (const entries of streamInChunks(derived.list(ticketsPrefix(map)), 1000)) {
    await derived.delete(entries.filter(({ modified }) => modified < Date.now() - MAX_AGE).map(({ key }) => key));
  }
}
