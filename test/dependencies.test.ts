import { readFileSync } from "node:fs";
import { expect, test } from "vitest";

const { packages } = JSON.parse(readFileSync("package-lock.json", "utf8"));
const runtime = Object.entries(packages).filter(([, { dev }]) => !dev);

test("no package that users install is an alpha, a beta, a release candidate or another pre-release", () => {
  // SQLite numbers its ordinary releases like 3.50.4-build1, which is a pre-release only in form.
  const isSqliteRelease = (path, version) =>
    path.endsWith("@sqlite.org/sqlite-wasm") && /^[\d.]+-build\d+$/.test(version);
  const preReleases = runtime.filter(
    ([path, { version }]) => /^[\d.]+-/.test(version) && !isSqliteRelease(path, version),
  );
  expect(runtime.length).toBeGreaterThan(20);
  expect(preReleases.map(([path, { version }]) => `${path} ${version}`)).toEqual([]);
});
