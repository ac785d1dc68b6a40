// Builds the layers of a WMS request: it resolves their names, and then applies the request's styles, `ENV` variables
// and filters. core/map/compose.ts makes the modified copies.
import { withVariables } from "../../../core/api/maps.ts";
import type { TileService } from "../../../core/api/tiles.ts";
import { OgcException } from "../ogc/exception.ts";
import { missing, type Parameters } from "../ogc/parameters.ts";
import { withRequestFilters } from "./filters.ts";
import { withNamedStyle } from "./named-styles.ts";
import { withSelections, type Selection } from "./selection.ts";
import { parseSldBody, withLibraryStyles, withSldBodyStyle } from "./sld-body.ts";

/** The parameters that name the layers and their styles, such as LAYERS and STYLES. */
export interface LayerKeys {
  readonly layers: string;
  readonly styles: string;
}

/** Runs `work` on the request's layers, bottom first, with its styles, variables and filters. */
export async function withRequestedLayers<T>(
  maps: TileService,
  parameters: Parameters,
  keys: LayerKeys,
  work: (selections: readonly Selection[]) => Promise<T>,
): Promise<T> {
  const sldLayers = parseSldBody(parameters);
  const listed = parameters.list(keys.layers);
  const names = listed.length > 0 ? listed : (sldLayers?.map(({ name }) => name ?? "") ?? []);
  if (names.length === 0) missing(keys.layers);
  const styles = parameters.list(keys.styles);
  if (styles.slice(names.length).some(Boolean)) {
    const reason = `${keys.styles} has ${styles.length} styles for ${names.length} layers`;
    throw new OgcException("InvalidParameterValue", keys.styles, reason);
  }

  function styled(selections: readonly Selection[]): Promise<Selection[]> {
    if (!sldLayers) return Promise.all(selections.map((selection, index) => withNamedStyle(selection, styles[index])));
    if (listed.length > 0) return withLibraryStyles(selections, sldLayers, styles);
    return Promise.all(selections.map((selection, index) => withSldBodyStyle(selection, sldLayers[index])));
  }

  return withSelections(maps, names, async (selections) => {
    const withEnv = withRequestVariables(await styled(selections), parameters);
    return work(await withRequestFilters(withEnv, parameters));
  });
}

function withRequestVariables(selections: readonly Selection[], parameters: Parameters): readonly Selection[] {
  const pairs = parameters.pairs("ENV");
  if (pairs.length === 0) return selections;
  const env = Object.fromEntries(pairs);
  return selections.map((selection) => ({
    ...selection,
    layers: selection.layers.map((layer) => withVariables(layer, env)),
  }));
}
