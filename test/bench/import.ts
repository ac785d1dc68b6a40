// Imports features in random order, which is the worst case, and prints the time and the peak memory of each command.
// Usage: node test/bench/import.ts [features] [formats]
import { spawnSync } from "node:child_process";
import { appendFileSync, mkdtempSync, rmSync, statSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { seeded } from "../support/random.ts";

const COUNT = Number(process.argv[2] ?? 5_000_000);
const MAIN = fileURLToPath(new URL("../../functions/cli/main.ts", import.meta.url));
const REPORT = "data:text/javascript,process.on('exit',()=>console.log(JSON.stringify(process.resourceUsage())))";

const FORMATS = {
  csv: {
    head: "name,kind,people,lon,lat\n",
    line: ({ name, kind, people, x, y }) => `${name},${kind},${people},${x},${y}\n`,
    tail: "",
  },
  geojson: {
    head: '{"type":"FeatureCollection","features":[\n',
    line({ x, y, ...properties }, index) {
      const [east, north] = [x + 0.001, y + 0.001].map((value) => Number(value.toFixed(6)));
      const geometry = {
        type: "Polygon",
        coordinates: [
          [
            [x, y],
            [east, y],
            [east, north],
            [x, north],
            [x, y],
          ],
        ],
      };
      return `${index > 0 ? "," : ""}${JSON.stringify({ type: "Feature", properties, geometry })}\n`;
    },
    tail: "]}\n",
  },
};

function generate(path, { head, line, tail }) {
  const random = seeded(1);
  const degrees = (most) => Number(random.between(-most, most).toFixed(6));
  writeFileSync(path, head);
  for (let from = 0; from < COUNT; from += 10_000) {
    const lines = Array.from({ length: Math.min(10_000, COUNT - from) }, (_, offset) => {
      const index = from + offset;
      const kind = random.pick(["city", "town", "village"]);
      return line(
        { name: `place ${index}`, kind, people: random.integer(1, 1e6), x: degrees(179), y: degrees(80) },
        index,
      );
    });
    appendFileSync(path, lines.join(""));
  }
  appendFileSync(path, tail);
}

function measure(label, input, ...args) {
  const megabytes = Math.round(statSync(input).size / 1e6);
  const start = performance.now();
  const { status, stdout, stderr } = spawnSync(process.execPath, ["--import", REPORT, MAIN, ...args], {
    encoding: "utf8",
  });
  if (status !== 0) throw new Error(stderr);
  const { maxRSS, userCPUTime, systemCPUTime } = JSON.parse(stdout.trim().split("\n").at(-1));
  const seconds = ((performance.now() - start) / 1000).toFixed(1);
  const cpu = ((userCPUTime + systemCPUTime) / 1e6).toFixed(1);
  console.log(
    `${label}: ${COUNT} features, ${megabytes} MB, ${seconds} s, ${cpu} s of CPU, peak ${Math.round(maxRSS / 1024)} MB`,
  );
}

const folder = mkdtempSync(join(tmpdir(), "tilepress-bench-"));
try {
  const output = join(folder, "out.fgb");
  for (const format of process.argv[3]?.split(",") ?? Object.keys(FORMATS)) {
    const input = join(folder, `in.${format}`);
    generate(input, FORMATS[format]);
    measure(`import ${format}`, input, "import", input, "-o", output);
    rmSync(input);
  }
  measure("edit one feature", output, "edit", output, "--id", "7", "--set", "kind=ruin");
} finally {
  rmSync(folder, { recursive: true, force: true });
}
