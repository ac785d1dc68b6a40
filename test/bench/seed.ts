// Measures the tiles a second of `tilepress seed` on one core and on two, from the start of the command to its end.
import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { availableParallelism, tmpdir } from "node:os";
import { join } from "node:path";
import { openStorage } from "../../core/storage/open.ts";
import { CLI } from "../support/serve.ts";
import { SCENES, writeScene } from "./support/scenes.ts";

const ROUNDS = Number(process.env.ROUNDS ?? 2);
const MAXZOOM = process.env.MAXZOOM ?? "19";
/** Without pinning, one thread would still use a second core for garbage collection and compiling. */
const canPin = spawnSync("taskset", ["-c", "0,1", "true"]).status === 0;

/** The shell's `times` gives the processor time of its children. */
function run(cores, ...args) {
  const pinned = canPin ? ["taskset", "-c", `0-${cores - 1}`] : [];
  const command = [...pinned, process.execPath, CLI, ...args, "--threads", String(cores), "--json"];
  const began = performance.now();
  const { status, stdout, stderr } = spawnSync("sh", ["-c", '"$@" && times >&2', "sh", ...command], {
    encoding: "utf8",
  });
  const seconds = (performance.now() - began) / 1000;
  if (status !== 0) throw new Error(stderr);
  const times = [...stderr.matchAll(/(\d+)m([\d.]+)s/g)].slice(-2);
  const busy = times.reduce((sum, [, minutes, rest]) => sum + 60 * minutes + Number(rest), 0);
  return { ...JSON.parse(stdout), seconds, busy };
}

if (availableParallelism() < 2) throw new Error("this needs two cores");
const folder = mkdtempSync(join(tmpdir(), "tilepress-"));
try {
  await writeScene(openStorage(folder), "town", SCENES.town, [[0, 0]]);
  run(2, "publish", folder);
  const seed = (cores) => {
    rmSync(join(folder, ".tilepress/tiles"), { recursive: true, force: true });
    return run(cores, "seed", join(folder, "town.fgb"), "--minzoom", "12", "--maxzoom", MAXZOOM);
  };
  const rounds = Array.from({ length: ROUNDS }, () => [seed(1), seed(2)]);
  const best = [0, 1].map((at) => rounds.map((round) => round[at]).sort((a, b) => a.seconds - b.seconds)[0]);

  console.log(
    `town (${SCENES.town.description}), zooms 12 to ${MAXZOOM}: ${best[0].drawnTiles} tiles, best of ${ROUNDS}`,
  );
  for (const [index, { drawnTiles, seconds, busy }] of best.entries()) {
    const times = `${seconds.toFixed(1)} s, ${busy.toFixed(1)} s of processor time`;
    console.log(
      `  ${["one core", "two cores"][index]}: ${(drawnTiles / seconds).toFixed(0)} tiles a second (${times})`,
    );
  }
  const ratio = (best[0].seconds / best[1].seconds).toFixed(2);
  console.log(`  two cores against one: ${ratio} times${canPin ? "" : ", by threads alone: taskset is missing"}`);
} finally {
  rmSync(folder, { recursive: true, force: true });
}
