import { InputError, isMapName } from "../../../core/api/base.ts";
import { NoSuchMap, type LoadedMap, type TileService } from "../../../core/api/tiles.ts";

/** Loads all the maps, and skips the broken ones, so that one broken map does not hide the others from a client. */
export async function servableMaps(maps: TileService): Promise<LoadedMap[]> {
  const loading = (await maps.names()).map((name) =>
    maps.map(name).catch((error: unknown) => {
      if (error instanceof InputError) return [];
      throw error;
    }),
  );
  return (await Promise.all(loading)).flat();
}

/** Returns undefined if there is no such map, and throws if the map is broken. */
export async function findMap(maps: TileService, name: string): Promise<LoadedMap | undefined> {
  if (!isMapName(name)) return undefined;
  try {
    return await maps.map(name);
  } catch (error) {
    if (error instanceof NoSuchMap) return undefined;
    throw error;
  }
}
