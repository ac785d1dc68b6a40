// Records, ledgers and queued jobs are JSON that every later tilepress must read, so some of their fields are stored
// under other names than the code uses. This file translates between the two.

/** The name in the code and the stored name of each field where they differ. */
const NAMES: readonly (readonly [string, string])[] = [
  ["release", "edition"],
  ["featureHashes", "digests"],
  ["featureHashFormat", "digestFormat"],
  ["schemaHash", "signature"],
  ["buffers", "reaches"],
  ["fullRefreshAt", "epoch"],
  ["lastPublishBegan", "settledFrom"],
  ["seedHash", "plan"],
  ["task", "ticket"],
  ["batch", "campaign"],
  ["contentHash", "fingerprint"],
];
const TO_STORED = new Map(NAMES);
const FROM_STORED = new Map(NAMES.map(([name, stored]) => [stored, name]));

/** The keys within these fields are the paths of files, which must never be translated. */
const KEYED_BY_PATH = new Set(["dependencies", "copies"]);

export function toStoredJson(value: unknown): string {
  return JSON.stringify(renameFields(value, TO_STORED));
}

export function fromStoredJson(text: string): unknown {
  return renameFields(JSON.parse(text), FROM_STORED);
}

/** Returns a deep copy with the fields renamed, in their original order. */
function renameFields(value: unknown, names: ReadonlyMap<string, string>): unknown {
  if (Array.isArray(value)) return value.map((item) => renameFields(item, names));
  if (typeof value !== "object" || value === null) return value;
  return Object.fromEntries(
    Object.entries(value).map(([name, field]) => [
      names.get(name) ?? name,
      KEYED_BY_PATH.has(name) ? field : renameFields(field, names),
    ]),
  );
}
