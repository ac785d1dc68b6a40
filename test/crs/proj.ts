import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync, symlinkSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll } from "vitest";
import { hasProgram } from "../support/programs.ts";

export const hasProj = hasProgram("projinfo", ["--searchpaths"]);

/** Makes a folder with PROJ's database, and without the grid files that may be installed beside it. */
function bareData() {
  const folder = mkdtempSync(join(tmpdir(), "tilepress-proj-"));
  const installed = execFileSync("projinfo", ["--searchpaths"], { encoding: "utf8" }).trim().split("\n").at(-1);
  symlinkSync(join(installed, "proj.db"), join(folder, "proj.db"));
  afterAll(() => rmSync(folder, { recursive: true }));
  return folder;
}

const data = hasProj ? bareData() : "";
const env = { ...process.env, PROJ_DATA: data, PROJ_LIB: data, PROJ_NETWORK: "OFF" };

/** Transforms points with PROJ. Input and output are each in the official axis order of their CRS. */
export function cs2cs(from, to, points) {
  const input = points.map((point) => `${point.join(" ")}\n`).join("");
  const output = execFileSync("cs2cs", ["-f", "%.10f", from, "+to", to], { input, env, encoding: "utf8" });
  return output
    .trim()
    .split("\n")
    .map((line) => line.split(/\s+/).slice(0, 2).map(Number));
}

export function projinfo(crs, format) {
  return execFileSync("projinfo", ["-q", "--single-line", "-o", format, crs], { env, encoding: "utf8" }).trim();
}
