import { openStandaloneSource, type CapableSource, type StandaloneSettings } from "../../../core/api/data.ts";
import { sourceOptionsOf, type SourceFlags } from "./flags.ts";

/** Opens a source for a single use, and closes it after `use` has ended. */
export async function withSource<Result>(
  location: string,
  flags: SourceFlags & Pick<StandaloneSettings, "onProgress" | "thorough">,
  use: (source: CapableSource) => Promise<Result>,
): Promise<Result> {
  const { onProgress, thorough } = flags;
  const handle = await openStandaloneSource(location, { ...sourceOptionsOf(flags), once: true, onProgress, thorough });
  try {
    return await use(await handle.current());
  } finally {
    await handle.close();
  }
}
