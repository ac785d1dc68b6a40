// Writes a display list as an SVG document. Each drawable is defined once and referenced wherever it is drawn. Text is
// written as outlines, so a viewer needs no font.

import { encodePng } from "../../encode/png.ts";
import type { View } from "../../view.ts";
import { skia } from "../skia.ts";
import type { Drawable, Paint } from "../surface.ts";
import { decimal, isClosed, patternOrigin, pixelBoundsOf, type DrawCommand, type Subpaths } from "./display-list.ts";

const NAMESPACES = 'xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink"';

/** The document is `width` by `height` pixels, and the view is scaled to fit. */
export function writeSvg(
  commands: readonly DrawCommand[],
  view: View,
  { width, height }: Pick<View, "width" | "height">,
): Uint8Array {
  const scale = `transform="scale(${decimal(width / view.width, 9)})"`;
  const writer = new SvgWriter(view);
  const body = writer.elements(commands);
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
  readonly #drawables = new Map<Drawable, string>();
  readonly #patterns = new Map<Drawable, string>();

  constructor(view: View) {
    this.#view = view;
  }

  elements(commands: readonly DrawCommand[]): string {
    return commands.map((command) => this.#element(command)).join("\n");
  }

  #element(command: DrawCommand): string {
    const blend = command.mode === "source-over" ? "" : ` style="mix-blend-mode:${command.mode}"`;
    switch (command.kind) {
      case "fill":
        return `<path d="${pathData(command.subpaths)}" ${this.#paint("fill", command.paint)} fill-rule="${command.rule}"${blend}/>`;
      case "stroke": {
        const { paint, width, cap, join, mitreLimit } = command.pen;
        const joins = join === "mitre" ? `stroke-miterlimit="${Math.max(1, mitreLimit)}"` : `stroke-linejoin="${join}"`;
        const pen = `${this.#paint("stroke", paint)} stroke-width="${decimal(width, 3)}" stroke-linecap="${cap}" ${joins}`;
        return `<path d="${pathData(command.subpaths)}" fill="none" ${pen}${blend}/>`;
      }
      case "symbol": {
        const rotation = command.angle === 0 ? "" : ` rotate(${decimal((command.angle * 180) / Math.PI)})`;
        const transform = `translate(${decimal(command.x)} ${decimal(command.y)})${rotation}`;
        return `<use xlink:href="#${this.#drawable(command.drawable)}" transform="${transform}"${labelOf(command.drawable)}${blend}/>`;
      }
      case "image": {
        const box = `x="${command.left}" y="${command.top}" width="${command.bitmap.width * command.scale}" height="${command.bitmap.height * command.scale}"`;
        const png = Buffer.from(encodePng(command.bitmap)).toString("base64");
        return `<image ${box} xlink:href="data:image/png;base64,${png}"${blend}/>`;
      }
      case "group":
        return `<g opacity="${decimal(command.opacity, 3)}"${blend || ' style="isolation:isolate"'}>\n${this.elements(command.commands)}\n</g>`;
    }
  }

  #paint(property: "fill" | "stroke", paint: Paint): string {
    if (paint.kind === "pattern") return `${property}="url(#${this.#pattern(paint.cell)})"`;
    const { red, green, blue, alpha } = paint.colour;
    const hex = [red, green, blue].map((channel) => Math.round(channel).toString(16).padStart(2, "0")).join("");
    return `${property}="#${hex}"${alpha < 1 ? ` ${property}-opacity="${decimal(alpha, 3)}"` : ""}`;
  }

  #pattern(cell: Drawable): string {
    const known = this.#patterns.get(cell);
    if (known) return known;
    const id = `p${this.#patterns.size}`;
    const [x, y] = patternOrigin(cell, this.#view);
    const box = `x="${x}" y="${y}" width="${cell.right}" height="${cell.bottom}"`;
    const content = `<use xlink:href="#${this.#drawable(cell)}"/>`;
    this.definitions.push(`<pattern id="${id}" patternUnits="userSpaceOnUse" ${box}>${content}</pattern>`);
    this.#patterns.set(cell, id);
    return id;
  }

  #drawable(drawable: Drawable): string {
    const known = this.#drawables.get(drawable);
    if (known) return known;
    const id = `f${this.#drawables.size}`;
    this.definitions.push(defineDrawable(drawable, id));
    this.#drawables.set(drawable, id);
    return id;
  }
}

/** XML does not allow most control characters, even as character references, so they become spaces. */
function labelOf({ text }: Drawable): string {
  if (!text) return "";
  const printable = text.replace(/[\p{Cc}\p{Noncharacter_Code_Point}]/gu, " ");
  return ` aria-label="${printable.replace(/[<>&"]/g, (character) => `&#${character.charCodeAt(0)};`)}"`;
}

function pathData(subpaths: Subpaths): string {
  const commands = subpaths.map((run) => {
    const closed = isClosed(run);
    const numbers = (closed ? run.slice(0, -2) : run).map((value) => decimal(value));
    return `M${numbers.join(" ")}${closed ? "Z" : ""}`;
  });
  return commands.join("");
}

function defineDrawable(drawable: Drawable, id: string): string {
  const { createCanvas, SvgExportFlag } = skia();
  const { left, top, width, height } = pixelBoundsOf(drawable);
  const canvas = createCanvas(width, height, SvgExportFlag.ConvertTextToPaths);
  const context = canvas.getContext("2d");
  context.translate(-left, -top);
  drawable.draw(context);
  const names: string[] = [];
  const rename = (_: string, before: string, name: string): string => {
    if (!names.includes(name)) names.push(name);
    return `${before}${id}-${names.indexOf(name)}`;
  };
  const content = (/<svg[^>]*>([^]*)<\/svg>/.exec(canvas.getContent().toString())?.[1] ?? "")
    .replace(/\n\t*/g, "")
    .replace(/( id="|url\(#|href="#)([^")]+)/g, rename)
    // Skia writes an image's opacity as `fill-opacity`, which has no effect on an image.
    .replace(/(<use [^>]*?)fill-opacity=/g, "$1opacity=");
  return `<g id="${id}" transform="translate(${left} ${top})">${content}</g>`;
}
