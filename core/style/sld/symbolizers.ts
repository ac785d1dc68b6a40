// Reads the symbolizers of a rule. Fills, strokes and graphics are read by paint.ts, and rasters by raster.ts.
import { suggestion } from "../../base/suggestion.ts";
import type { Font, Symbolizer, TextSymbolizer, Unit } from "../model.ts";
import { omitUndefined, type SldElement } from "./element.ts";
import { compositeOf, inclusionOf, readOptions } from "./options.ts";
import { readFill, readGraphicIn, readStroke } from "./paint.ts";
import { readNumber, readPair, readParameters } from "./parameters.ts";
import { readRaster } from "./raster.ts";

const KINDS = ["point", "line", "polygon", "text", "raster"] as const;
const UNITS = new Map<string, Unit>([
  ["pixel", "pixel"],
  ["metre", "metre"],
  ["meter", "metre"],
  ["foot", "foot"],
]);
const FONT = {
  "font-family": "text",
  "font-size": "number",
  "font-style": ["normal", "italic", "oblique"],
  "font-weight": "text",
} as const;

export function readSymbolizers(rule: SldElement): Symbolizer[] {
  return rule.all(...KINDS.map((kind) => `${kind}Symbolizer`)).map(readSymbolizer);
}

function readSymbolizer(element: SldElement): Symbolizer {
  const kind = KINDS.find((known) => element.xml.key.startsWith(known))!;
  const options = readOptions(element, kind);
  const base = omitUndefined({
    line: element.xml.line,
    geometry: element.child("Geometry")?.expression(),
    unit: unitOf(element),
    composite: compositeOf(options, element),
    inclusion: inclusionOf(options, element),
    options,
  });
  switch (kind) {
    case "point":
      return { ...base, kind, graphic: readGraphicIn(element) ?? { symbols: [] } };
    case "line": {
      const stroke = readStroke(element.child("Stroke"));
      return omitUndefined({ ...base, kind, stroke, perpendicularOffset: readNumber(element, "PerpendicularOffset") });
    }
    case "polygon":
      return omitUndefined({
        ...base,
        kind,
        fill: readFill(element.child("Fill")),
        stroke: readStroke(element.child("Stroke")),
        displacement: readPair(element, "Displacement"),
        perpendicularOffset: readNumber(element, "PerpendicularOffset"),
      });
    case "text":
      return { ...base, kind, ...readText(element) };
    case "raster":
      return { ...base, kind, ...readRaster(element) };
  }
}

function unitOf(element: SldElement): Unit {
  const name = (element.attribute("uom") || "pixel").split("/").at(-1)!.toLowerCase();
  const unit = UNITS.get(name);
  if (!unit) element.warn(`the unit "${name}" is not known, so pixels are used${suggestion(name, UNITS.keys())}`);
  return unit ?? "pixel";
}

function readText(element: SldElement): Omit<TextSymbolizer, "kind" | "unit" | "options"> {
  const halo = element.child("Halo");
  return omitUndefined({
    label: element.child("Label")?.expression("collapse"),
    fonts: element.all("Font").map(readFont),
    placement: readPlacement(element.child("LabelPlacement")),
    halo: halo && omitUndefined({ radius: readNumber(halo, "Radius"), fill: readFill(halo.child("Fill")) }),
    fill: readFill(element.child("Fill")),
    shield: readGraphicIn(element),
    priority: readNumber(element, "Priority"),
  });
}

function readFont(font: SldElement): Font {
  const parameters = readParameters(font, FONT);
  return omitUndefined({
    line: font.xml.line,
    families: parameters["font-family"] ?? [],
    size: parameters["font-size"]?.at(-1),
    style: parameters["font-style"]?.at(-1),
    weight: parameters["font-weight"]?.at(-1),
  });
}

function readPlacement(parent: SldElement | undefined): TextSymbolizer["placement"] {
  const placement = parent?.child("PointPlacement", "LinePlacement");
  if (!placement) return undefined;
  if (placement.xml.key === "pointplacement") {
    return omitUndefined({
      kind: "point",
      anchor: readPair(placement, "AnchorPoint"),
      displacement: readPair(placement, "Displacement"),
      rotation: readNumber(placement, "Rotation"),
    });
  }
  // QGIS always writes GeneralizeLine. Labels follow a simplified line anyway, so it is visited to prevent a warning.
  placement.child("GeneralizeLine");
  return omitUndefined({
    kind: "line",
    perpendicularOffset: readNumber(placement, "PerpendicularOffset"),
    isRepeated: placement.flag("IsRepeated"),
    initialGap: readNumber(placement, "InitialGap"),
    gap: readNumber(placement, "Gap"),
    isAligned: placement.flag("IsAligned"),
  });
}
