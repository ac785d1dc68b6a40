// `tilepress check`: lists the errors and warnings in a workspace's maps.

import type { Command } from "commander";
import { listMaps, locateFile, openStorage, type Storage } from "../../../core/api/base.ts";
import type { Finding } from "../../../core/api/maps.ts";
import { counted, formatPlace } from "../terminal.ts";

interface Report {
  readonly name: string;
  /** Whether the map can be drawn. */
  readonly ok: boolean;
  readonly findings: readonly Finding[];
}

const MAP_FILE = /\.(map\.json|fgb)$/;

export function register(program: Command): void {
  program
    .command("check")
    .description("list what is broken, missing or unsupported in a workspace's maps")
    .argument("[workspace]", "a folder or an s3:// URL, or one map file in it", ".")
    .option("--json", "print the findings as JSON")
    .action(check);
}

async function check(location: string, flags: { json?: boolean }): Promise<void> {
  const { checkStoredMap } = await import("../../../core/api/maps.ts");
  const { storage, names } = await findMapsAt(location);
  const maps: Report[] = [];
  for (const name of names) {
    const findings = await checkStoredMap(storage, name);
    maps.push({ name, ok: findings.every(({ severity }) => severity !== "error"), findings });
  }
  const ok = maps.every((map) => map.ok);
  console.log(
    flags.json ? JSON.stringify({ ok, maps }, undefined, 2) : [...maps.flatMap(describe), summary(maps)].join("\n"),
  );
  if (!ok) process.exitCode = 1;
}

async function findMapsAt(location: string): Promise<{ storage: Storage; names: string[] }> {
  if (MAP_FILE.test(location)) {
    const { storage, key } = locateFile(location);
    return { storage, names: [key.replace(MAP_FILE, "")] };
  }
  const storage = openStorage(location);
  const names = await listMaps(storage);
  if (names.length === 0) throw new Error(`${location}: no map was found (a .map.json or .fgb file at the root)`);
  return { storage, names };
}

function describe({ name, ok, findings }: Report): string[] {
  const lines = findings.map((finding) => `  ${formatPlace(finding)}: ${finding.severity}: ${finding.message}`);
  // Messages quote a file's text, so control characters, which a terminal would act on, are removed.
  return [`${name}: ${ok ? "ok" : "broken"}`, ...lines].map((line) => line.replace(/\p{Cc}/gu, " "));
}

function summary(maps: readonly Report[]): string {
  const findings = maps.flatMap((map) => map.findings);
  const errors = findings.filter(({ severity }) => severity === "error").length;
  return `${counted(maps.length, "map")}, ${counted(errors, "error")}, ${counted(findings.length - errors, "warning")}`;
}
