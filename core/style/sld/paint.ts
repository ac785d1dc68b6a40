// Reads the `Fill`, `Stroke` and `Graphic` elements, with a graphic's marks and external graphics.
import { textOf } from "../../base/xml.ts";
import { concatenation, literal, type Expression } from "../../filter/expression.ts";
import { mapExpression } from "../../filter/inspect.ts";
import type { ExternalGraphic, Fill, Graphic, Mark, Stroke } from "../model.ts";
import { omitUndefined, type SldElement } from "./element.ts";
import { readNumber, readPair, readParameters } from "./parameters.ts";

const FILL = { fill: "colour", "fill-opacity": "number", opacity: "number" } as const;
const STROKE = {
  stroke: "colour",
  "stroke-opacity": "number",
  "stroke-width": "number",
  "stroke-linejoin": ["miter", "mitre", "round", "bevel"],
  "stroke-linecap": ["butt", "round", "square"],
  "stroke-dasharray": "dashes",
  "stroke-dashoffset": "number",
  opacity: "number",
  width: "number",
} as const;

export function readFill(fill: SldElement | undefined): Fill | undefined {
  if (!fill) return undefined;
  const parameters = readParameters(fill, FILL);
  return omitUndefined({
    colour: parameters.fill?.at(-1),
    opacity: (parameters["fill-opacity"] ?? parameters.opacity)?.at(-1),
    graphic: readGraphicIn(fill.child("GraphicFill")),
  });
}

export function readStroke(stroke: SldElement | undefined): Stroke | undefined {
  if (!stroke) return undefined;
  const parameters = readParameters(stroke, STROKE);
  const repeated = stroke.child("GraphicStroke");
  return omitUndefined({
    colour: parameters.stroke?.at(-1),
    opacity: (parameters["stroke-opacity"] ?? parameters.opacity)?.at(-1),
    width: (parameters["stroke-width"] ?? parameters.width)?.at(-1),
    join: parameters["stroke-linejoin"]?.at(-1),
    cap: parameters["stroke-linecap"]?.at(-1),
    dashes: parameters["stroke-dasharray"]?.at(-1),
    dashOffset: parameters["stroke-dashoffset"]?.at(-1),
    graphicFill: readGraphicIn(stroke.child("GraphicFill")),
    graphicStroke: readGraphicIn(repeated),
    gap: repeated && readNumber(repeated, "Gap"),
    initialGap: repeated && readNumber(repeated, "InitialGap"),
  });
}

/** Reads the `Graphic` child of an element. */
export function readGraphicIn(parent: SldElement | undefined): Graphic | undefined {
  const graphic = parent?.child("Graphic");
  if (!graphic) return undefined;
  const symbols = graphic.all("Mark", "ExternalGraphic");
  return omitUndefined({
    symbols: symbols.map((symbol) => (symbol.xml.key === "mark" ? readMark(symbol) : readExternalGraphic(symbol))),
    opacity: readNumber(graphic, "Opacity"),
    size: readNumber(graphic, "Size"),
    rotation: readNumber(graphic, "Rotation"),
    anchor: readPair(graphic, "AnchorPoint"),
    displacement: readPair(graphic, "Displacement"),
  });
}

function readMark(mark: SldElement): Mark {
  return omitUndefined({
    kind: "mark",
    line: mark.xml.line,
    name: wellKnownName(mark) ?? externalMarkName(mark),
    fill: readFill(mark.child("Fill")),
    stroke: readStroke(mark.child("Stroke")),
  });
}

function wellKnownName(mark: SldElement): Expression | undefined {
  const name = mark.child("WellKnownName");
  const written = name?.expression();
  if (!name || !written) return undefined;
  return mapExpression(written, (node) =>
    node.kind === "literal" && typeof node.value === "string" ? name.template(node.value) : node,
  );
}

/** SE can define a mark by inline WKT, by a file, or by a font and a character. This converts each to a mark's name. */
function externalMarkName(mark: SldElement): Expression | undefined {
  const href = mark.child("OnlineResource")?.attribute("href");
  const inline = mark.text("InlineContent");
  const format = mark.text("Format");
  if (inline && format?.toLowerCase() === "wkt") return literal(`wkt://${inline}`);
  if (inline) mark.warn("a <Mark> with <InlineContent> must have the format wkt");
  if (!href) return undefined;
  const index = mark.text("MarkIndex");
  if (index === undefined) return mark.template(/^\w+:\/\//.test(href) ? href : `file://${href}`);
  if (!Number.isInteger(Number(index))) throw mark.invalid(`has the MarkIndex "${index}", which is no whole number`);
  const font = href.startsWith("ttf://") ? href : `ttf://${href.replace(/^.*[/\\]|\.[ot]tf$/gi, "")}`;
  return concatenation([mark.template(font), literal(`#0x${Number(index).toString(16)}`)]);
}

function readExternalGraphic(graphic: SldElement): ExternalGraphic {
  const format = graphic.text("Format");
  const inline = graphic.child("InlineContent");
  const href = graphic.child("OnlineResource")?.attribute("href");
  if (!inline && href === undefined)
    throw graphic.invalid("needs an <OnlineResource> with an href, or <InlineContent>");
  return omitUndefined({
    kind: "external",
    line: graphic.xml.line,
    href: inline ? literal(dataUrl(inline, format)) : graphic.template(href!),
    format,
  });
}

function dataUrl(inline: SldElement, format: string = "image/png"): string {
  const isXml = inline.attribute("encoding") === "xml";
  const text = isXml ? inline.markup() : textOf(inline.xml);
  if (text.startsWith("data:")) return text;
  return `data:${format};base64,${isXml ? Buffer.from(text).toString("base64") : text.replace(/\s/g, "")}`;
}
