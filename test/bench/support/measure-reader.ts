// Runs one task with one reader, and prints its cost as JSON. Usage: node measure-reader.js <task> <reader> <path>
import { readFileSync } from "node:fs";
import { rangeReader, SHAPEFILE_READERS, TIFF_READERS } from "./reader-contenders.ts";

const WARM_READS = 8;
const [task, name, path] = process.argv.slice(2);

async function timed(work) {
  const start = process.cpuUsage();
  const result = await work();
  const { user, system } = process.cpuUsage(start);
  return [Math.round((user + system) / 1000), result];
}

const [importMs, reader] = await timed((task === "features" ? SHAPEFILE_READERS : TIFF_READERS)[name]);

const TASKS = {
  /** 256 by 256 cells where four blocks meet, from a newly opened file each time. */
  async window() {
    const window = { left: 900, top: 900, width: 256, height: 256 };
    const reads = [];
    const [firstMs] = await timed(() => reader.readWindow(rangeReader(path, reads), window));
    const [warmMs] = await timed(async () => {
      for (let pass = 0; pass < WARM_READS; pass++) await reader.readWindow(rangeReader(path), window);
    });
    const kB = Math.round(reads.reduce((sum, bytes) => sum + bytes) / 1000);
    return { "first ms": firstMs, "later ms": Math.round(warmMs / WARM_READS), requests: reads.length, kB };
  },
  lastCell: async () => ({ cell: await reader.readLastCell(rangeReader(path)) }),
  async features() {
    let features = 0;
    const [ms] = await timed(async () => {
      for await (const batch of reader(path)) features += batch.length;
    });
    return { ms, features };
  },
};

const figures = await TASKS[task]();
// The `maxRSS` of a child process starts at its parent's, so the peak is read from Linux instead.
const peakKb = Number(/VmHWM:\s*(\d+)/.exec(readFileSync("/proc/self/status", "utf8"))[1]);
console.log(JSON.stringify({ "import ms": importMs, ...figures, "peak MB": Math.round(peakKb / 1024) }));
