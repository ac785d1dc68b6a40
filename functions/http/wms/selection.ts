// Resolves the layer names of a WMS request. A name is a whole map (`world`), one layer of a map (`world:rivers`), or a
// layer's bare name (`rivers`).
import { suggestion } from "../../../core/api/base.ts";
import type { Layer, LoadedMap, TileService } from "../../../core/api/tiles.ts";
import { OgcException, quoted } from "../ogc/exception.ts";
import { findMap, servableMaps } from "../ogc/servable.ts";

export const MAX_LAYERS: number = 64;
const MAX_NAME_LENGTH = 500;

/** What one WMS layer name stands for: a whole map, or one of its layers. */
export interface Selection {
  /** The name as the request wrote it. */
  readonly name: string;
  readonly map: LoadedMap;
  readonly isWholeMap: boolean;
  /** Bottom first. */
  readonly layers: readonly Layer[];
}

interface Target {
  readonly name: string;
  readonly map: string;
  readonly layer?: string;
}

/** Returns `map:layer`, which is the form of GeoServer's `workspace:layer`. */
export function qualifiedName(map: LoadedMap, layer: Layer): string {
  return `${map.name}:${layer.name}`;
}

export function titleOf(map: LoadedMap, { name }: Layer): string {
  return map.file.layers[map.layers.findIndex((layer) => layer.name === name)]?.title ?? name;
}

/** Runs `work` with one consistent load of each named map. It runs again if a source changes in the meantime. */
export async function withSelections<T>(
  maps: TileService,
  names: readonly string[],
  work: (selections: Selection[]) => Promise<T>,
): Promise<T> {
  if (names.length > MAX_LAYERS) {
    throw new OgcException("InvalidParameterValue", "LAYERS", `the request is over the limit of ${MAX_LAYERS} layers`);
  }
  const targets: Target[] = [];
  for (const name of names) targets.push(await findTarget(maps, name));

  function withLoadedMaps(loadedMaps: ReadonlyMap<string, LoadedMap>): Promise<T> {
    const selections: Selection[] = [];
    for (const target of targets) {
      const map = loadedMaps.get(target.map);
      if (!map)
        return maps.withMap(target.map, (loaded) => withLoadedMaps(new Map(loadedMaps).set(target.map, loaded)));
      const isWholeMap = target.layer === undefined;
      const layers = map.layers.filter(({ name }) => isWholeMap || name === target.layer);
      if (layers.length === 0) throw notDefined(target.name, []);
      selections.push({ name: target.name, map, isWholeMap, layers });
    }
    return work(selections);
  }
  return withLoadedMaps(new Map());
}

/** A layer's bare name is accepted if only one map has a layer of that name. */
async function findTarget(maps: TileService, name: string): Promise<Target> {
  if (name.length > MAX_NAME_LENGTH) throw notDefined(name, []);
  const [, prefix, layer] = /^([^:]+):(.+)$/s.exec(name) ?? [];
  const parent = prefix === undefined ? undefined : await findMap(maps, prefix);
  if (parent?.layers.some((known) => known.name === layer)) return { name, map: prefix, layer };
  if (await findMap(maps, name)) return { name, map: name };

  const all = await servableMaps(maps);
  const owners = all.filter((map) => map.layers.some((known) => known.name === name));
  if (owners.length === 1) return { name, map: owners[0].name, layer: name };
  if (owners.length > 1) {
    const choices = owners.map((map) => `${map.name}:${name}`).join(" or ");
    throw new OgcException(
      "LayerNotDefined",
      "LAYERS",
      `several maps have a layer ${quoted(name)}: ask for ${choices}`,
    );
  }
  throw notDefined(name, all);
}

function notDefined(name: string, maps: readonly LoadedMap[]): OgcException {
  const known = maps.flatMap((map) => [map.name, ...map.layers.map((layer) => qualifiedName(map, layer))]);
  return new OgcException("LayerNotDefined", "LAYERS", `there is no layer ${quoted(name)}${suggestion(name, known)}`);
}
