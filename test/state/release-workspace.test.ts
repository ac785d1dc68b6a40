import { expect, test } from "vitest";
import { releaseWorkspace } from "../../core/state/release-workspace.ts";
import { openStorage } from "../../core/storage/open.ts";
import { scratchFolder } from "../support/scratch.ts";
import { keysUnder } from "../support/town.ts";

test("a listing merges the release's copies with the other files in order, and hides later fonts", async () => {
  const workspace = openStorage(scratchFolder({ "a/2": "", "a/3": "", "a/4": "", "a/5": "", "fonts/new.ttf": "" }));
  const copies = { "a/6": "copy", "a/1": "copy", "a/3": "copy", "a/4": null };
  const files = releaseWorkspace(workspace, openStorage(scratchFolder({ copy: "" })), { copies, dependencies: {} });
  expect(await keysUnder(files, "a/")).toEqual(["a/1", "a/2", "a/3", "a/5", "a/6"]);
  expect(await keysUnder(files, "fonts/")).toEqual([]);
});
