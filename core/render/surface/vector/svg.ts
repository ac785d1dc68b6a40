import { encodePng } from "../../encode/png.ts";
import type { View } from "../../view.ts";
import { skia } from "../skia.ts";
import type { Figure, Paint } from "../surface.ts";
import { decimal, isClosed, patternOrigin, sheetOf, type Mark, type Outline } from "./marks.ts";

const NAMESPACES = 'xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink"';

/**
 * Shows the view at `width` by `height`. Each figure is defined once and used wherever it is stamped.
 * Text becomes outlines, so no font is needed.
 */
export function writeSvg(
  marks: readonly Mark[],
  view: View,
  { width, height }: Pick<View, "width" | "height">,
): Uint8Array {
  const scale = `transform="scale(${decimal(width / view.width, 9)})"`;
  const writer = new SvgWriter(view);
  const body = writer.elements(marks);
  const edges = view.antialias ? "" : ' shape-rendering="crispEdges"';
  const lines = [
    '<?xml version="1.0" encoding="UTF-8"?>',
    `<svg ${NAMESPACES} width="${width}" height="${height}" viewBox="0 0 ${width} ${height}"${edges}>`,
    `<defs>\n<clipPath id="page"><rect width="${view.width}" height="${view.height}"/></clipPath>`,
    ...writer.definitions,
    `</defs>\n<g ${scale} clip-path="url(#page)" style="isolation:isolate">\n${body}\n</g>\n</svg>\n`,
  ];
  return new TextEncoder().encode(lines.join("\n"));
}

class SvgWriter {
  readonly definitions: string[] = [];
  readonly #view: View;
  readonly #figures = new Map<Figure, string>();
  readonly #patterns = new Map<Figure, string>();

  constructor(view: View) {
    this.#view = view;
  }

  elements(marks: readonly Mark[]): string {
    return marks.map((mark) => this.#element(mark)).join("\n");
  }

  #element(mark: Mark): string {
    const blend = mark.mode === "source-over" ? "" : ` style="mix-blend-mode:${mark.mode}"`;
    switch (mark.kind) {
      case "fill":
        return `<path d="${pathData(mark.outline)}" ${this.#paint("fill", mark.paint)} fill-rule="${mark.rule}"${blend}/>`;
      case "stroke": {
        const { paint, width, cap, join, mitreLimit } = mark.pen;
        const joins = join === "mitre" ? `stroke-miterlimit="${Math.max(1, mitreLimit)}"` : `stroke-linejoin="${join}"`;
        const pen = `${this.#paint("stroke", paint)} stroke-width="${decimal(width, 3)}" stroke-linecap="${cap}" ${joins}`;
        return `<path d="${pathData(mark.outline)}" fill="none" ${pen}${blend}/>`;
      }
      case "stamp": {
        const turn = mark.angle === 0 ? "" : ` rotate(${decimal((mark.angle * 180) / Math.PI)})`;
        const transform = `translate(${decimal(mark.x)} ${decimal(mark.y)})${turn}`;
        return `<use xlink:href="#${this.#figure(mark.figure)}" transform="${transform}"${labelOf(mark.figure)}${blend}/>`;
      }
      case "image": {
        const box = `x="${mark.left}" y="${mark.top}" width="${mark.bitmap.width * mark.scale}" height="${mark.bitmap.height * mark.scale}"`;
        const png = Buffer.from(encodePng(mark.bitmap)).toString("base64");
        return `<image ${box} xlink:href="data:image/png;base64,${png}"${blend}/>`;
      }
      case "group":
        return `<g opacity="${decimal(mark.opacity, 3)}"${blend || ' style="isolation:isolate"'}>\n${this.elements(mark.marks)}\n</g>`;
    }
  }

  #paint(property: "fill" | "stroke", paint: Paint): string {
    if (paint.kind === "pattern") return `${property}="url(#${this.#pattern(paint.cell)})"`;
    const { red, green, blue, alpha } = paint.colour;
    const hex = [red, green, blue].map((channel) => Math.round(channel).toString(16).padStart(2, "0")).join("");
    return `${property}="#${hex}"${alpha < 1 ? ` ${property}-opacity="${decimal(alpha, 3)}"` : ""}`;
  }

  #pattern(cell: Figure): string {
    const known = this.#patterns.get(cell);
    if (known) return known;
    const id = `p${this.#patterns.size}`;
    const [x, y] = patternOrigin(cell, this.#view);
    const box = `x="${x}" y="${y}" width="${cell.right}" height="${cell.bottom}"`;
    const content = `<use xlink:href="#${this.#figure(cell)}"/>`;
    this.definitions.push(`<pattern id="${id}" patternUnits="userSpaceOnUse" ${box}>${content}</pattern>`);
    this.#patterns.set(cell, id);
    return id;
  }

  #figure(figure: Figure): string {
    const known = this.#figures.get(figure);
    if (known) return known;
    const id = `f${this.#figures.size}`;
    this.definitions.push(defineFigure(figure, id));
    this.#figures.set(figure, id);
    return id;
  }
}

/** XML cannot hold control characters even by number, so they become spaces. */
function labelOf({ text }: Figure): string {
  if (!text) return "";
  const printable = text.replace(/[\p{Cc}\p{Noncharacter_Code_Point}]/gu, " ");
  return ` aria-label="${printable.replace(/[<>&"]/g, (mark) => `&#${mark.charCodeAt(0)};`)}"`;
}

function pathData(outline: Outline): string {
  const commands = outline.map((run) => {
    const closed = isClosed(run);
    const numbers = (closed ? run.slice(0, -2) : run).map((value) => decimal(value));
    return `M${numbers.join(" ")}${closed ? "Z" : ""}`;
  });
  return commands.join("");
}

function defineFigure(figure: Figure, id: string): string {
  const { createCanvas, SvgExportFlag } = skia();
  const { left, top, width, height } = sheetOf(figure);
  const canvas = createCanvas(width, height, SvgExportFlag.ConvertTextToPaths);
  const context = canvas.getContext("2d");
  context.translate(-left, -top);
  figure.draw(context);
  const names: string[] = [];
  const rename = (_: string, before: string, name: string): string => {
    if (!names.includes(name)) names.push(name);
    return `${before}${id}-${names.indexOf(name)}`;
  };
  const content = (/<svg[^>]*>([^]*)<\/svg>/.exec(canvas.getContent().toString())?.[1] ?? "")
    .replace(/\n\t*/g, "")
    .replace(/( id="|url\(#|href="#)([^")]+)/g, rename)
    // Skia gives an image's opacity as that of a fill, which images do not have.
    .replace(/(<use [^>]*?)fill-opacity=/g, "$1opacity=");
  return `<g id="${id}" transform="translate(${left} ${top})">${content}</g>`;
}
