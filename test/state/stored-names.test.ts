import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { parseMessage, serializeMessage } from "../../core/publish/queue/job.ts";
import { readRecord, updateRecord } from "../../core/state/record.ts";
import { fromStoredJson, toStoredJson } from "../../core/state/stored-names.ts";
import { openStorage } from "../../core/storage/open.ts";
import { scratchFolder } from "../support/scratch.ts";

const FROZEN = JSON.parse(readFileSync(new URL("../publish/frozen/format-1.json", import.meta.url), "utf8"));
const KEY = "state/records/town.json";

test("a record is read under the code's names, and written back under the stored ones", async () => {
  const { text } = FROZEN.tiles[KEY];
  const derived = openStorage(scratchFolder({ [KEY]: text }));
  expect((await readRecord(derived, "town")).release.buffers).toBe(JSON.parse(text).record.edition.reaches);
  await updateRecord(derived, "town", (record) => record);
  expect(JSON.parse(Buffer.from((await derived.read(KEY)).bytes))).toEqual(JSON.parse(text));
  expect(toStoredJson(fromStoredJson(text))).toBe(text);
});

test("a queued job is sent on as it was received", () => {
  expect(FROZEN.messages.some(({ job }) => job.ticket?.campaign)).toBe(true);
  for (const message of FROZEN.messages) {
    expect(JSON.parse(serializeMessage(parseMessage(JSON.stringify(message))))).toEqual(message);
  }
});

test("a file whose path is also the name of a field keeps its path", () => {
  const files = { release: "1", edition: "2" };
  const text = toStoredJson({ release: { dependencies: files, copies: files } });
  expect(JSON.parse(text)).toEqual({ edition: { dependencies: files, copies: files } });
  expect(fromStoredJson(text)).toEqual({ release: { dependencies: files, copies: files } });
});
