// Finds the faults in a map without drawing it, for `tilepress check`, the status pages and every publish.
import { InputError, type Warning } from "../base/errors.ts";
import { planLayer } from "../render/compile/plan.ts";
import { checkFonts } from "../render/labels/style/check-fonts.ts";
import type { Layer } from "../render/scene.ts";
import { checkGraphics } from "../render/symbols/check.ts";
import type { Storage } from "../storage/storage.ts";
import { styleFaults } from "../style/faults.ts";
import { rulesOf, symbolizersOf } from "../style/rules.ts";
import { loadMap, type LoadedMap } from "./load.ts";

/** An error stops the map from being drawn, at one scale at least. A warning does not. */
export interface Finding extends Warning {
  readonly severity: "error" | "warning";
}

/** The scale at which a rule is compiled if its own range of scales allows. */
const DEFAULT_SCALE = 25_000;

/** Returns every error and warning in a map's styles, sorted by file and line. */
export async function checkMap(map: LoadedMap): Promise<Finding[]> {
  const findings = [...map.warnings.map(asWarning), ...(await Promise.all(map.layers.map(checkLayer))).flat()];
  const distinct = new Map(findings.map((finding) => [[finding.file, finding.line, finding.message].join(), finding]));
  return [...distinct.values()].sort((a, b) => a.file.localeCompare(b.file, "en") || (a.line ?? 0) - (b.line ?? 0));
}

/** Loads a map and checks it. If the map does not load, that error is the only finding. */
export async function checkStoredMap(workspace: Storage, name: string): Promise<Finding[]> {
  try {
    return await checkMap(await loadMap(workspace, name));
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return [asError(error, `${name}.map.json`)];
  }
}

async function checkLayer(layer: Layer): Promise<Finding[]> {
  const { style } = layer;
  const faults = styleFaults(style, {
    columns: layer.kind === "raster" ? [] : layer.source.schema.columns,
    env: layer.env,
  });
  const errors = faults.length > 0 ? faults : await compileFaults(layer);
  const warnings = await Promise.all([checkFonts(style, layer.assets), checkGraphics(style, layer.assets)]);
  return [
    ...errors.map((error) => asError(error, style.file, `layer "${layer.name}": `)),
    ...warnings.flat().map(asWarning),
    ...misplacedSymbolizers(layer),
  ];
}

function misplacedSymbolizers(layer: Layer): Finding[] {
  const isRaster = layer.kind !== "features";
  const symbolizers = symbolizersOf(layer.style);
  return symbolizers
    .filter(({ kind }) => (kind === "raster") !== isRaster)
    .map(({ kind, line }) => {
      const message = `layer "${layer.name}" holds ${isRaster ? "a raster" : "features"}, so this ${kind} symbolizer draws nothing`;
      return asWarning({ file: layer.style.file, line, message });
    });
}

/** Compiles every rule as drawing would, at a scale at which the rule applies. */
async function compileFaults(layer: Layer): Promise<InputError[]> {
  const scales = rulesOf(layer.style).map(({ minScale = 0, maxScale = Infinity }) =>
    Math.max(minScale, layer.minScale, Math.min(DEFAULT_SCALE, maxScale * 0.99, layer.maxScale * 0.99)),
  );
  const faults: InputError[] = [];
  for (const scaleDenominator of new Set(scales)) {
    try {
      await (layer.kind === "features" ? layer.field : layer.source)?.verify();
      if (layer.kind === "features") await planLayer(layer, { scaleDenominator, ratio: 1, antialias: true });
      else await (await import("../render/draw/raster/plan.ts")).planRaster(layer, scaleDenominator);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      faults.push(error);
    }
  }
  return faults;
}

function asWarning(warning: Warning): Finding {
  return { severity: "warning", ...warning };
}

function asError({ file, line, reason }: InputError, defaultFile: string, prefix: string = ""): Finding {
  return { severity: "error", file: file ?? defaultFile, line, message: prefix + reason };
}
