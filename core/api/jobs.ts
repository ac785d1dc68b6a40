// Running the jobs of a publish, in the worker function or in the threads of the command line.
export { tileCount, type Block } from "../publish/blocks.ts";
export { archiveTiles } from "../publish/pmtiles/archive.ts";
export { runJob, type JobHost } from "../publish/queue/run-job.ts";
export { computeSeedBlocks, type SeedArea } from "../publish/seed/area.ts";
export { loadRelease } from "../state/load-release.ts";
