// Writes a display list as a PDF of one page (ISO 32000-1). The map and each group in it are transparency groups.

import type { BlendMode } from "../../../style/model.ts";
import { STANDARD_DPI, type View } from "../../view.ts";
import { pixelsOf, unpremultiply } from "../pixel.ts";
import type { Bitmap, Drawable, Paint, Pen } from "../surface.ts";
import { decimal, isClosed, patternOrigin, type DrawCommand, type Subpaths } from "./display-list.ts";
import { ISOLATED_GROUP, startFileWithDrawables } from "./pdf-drawables.ts";
import type { PdfFile } from "./pdf-file.ts";
import { FONT_RESOURCE, hiddenText } from "./pdf-text.ts";

const POINTS_PER_INCH = 72;
const CAPS: Readonly<Record<Pen["cap"], number>> = { butt: 0, round: 1, square: 2 };
const JOINS: Readonly<Record<Pen["join"], number>> = { mitre: 0, round: 1, bevel: 2 };

/** The page is as large as the image would print at its dpi, so the map's scale is true on paper. */
export function writePdf(commands: readonly DrawCommand[], view: View): Uint8Array {
  const { file, forms } = startFileWithDrawables(commands);
  const scale = POINTS_PER_INCH / (STANDARD_DPI * view.ratio);
  const [width, height] = [view.width, view.height].map((pixels) => decimal(pixels * scale, 4));
  const map = new PdfWriter(file, forms, view).form(commands);
  const content = file.addStream("", `${decimal(scale, 6)} 0 0 ${decimal(-scale, 6)} 0 ${height} cm /Map Do`);
  const tree = file.add("null");
  const layout = `/MediaBox [0 0 ${width} ${height}] /Resources <</XObject <</Map ${map} 0 R>>>>`;
  const page = file.add(`<</Type /Page /Parent ${tree} 0 R ${layout} /Contents ${content} 0 R>>`);
  file.set(tree, `<</Type /Pages /Count 1 /Kids [${page} 0 R]>>`);
  return file.bytes(file.add(`<</Type /Catalog /Pages ${tree} 0 R>>`), file.add("<</Producer (tilepress)>>"));
}

type Resources = Record<"ExtGState" | "Pattern" | "XObject", Set<number>>;

/** Writes commands as form XObjects, in pixels with y down. A resource's name is "R" and its object number. */
class PdfWriter {
  readonly #file: PdfFile;
  readonly #forms: ReadonlyMap<Drawable, number>;
  readonly #view: View;
  readonly #states = new Map<string, number>();
  readonly #patterns = new Map<Drawable, number>();

  constructor(file: PdfFile, forms: ReadonlyMap<Drawable, number>, view: View) {
    this.#file = file;
    this.#forms = forms;
    this.#view = view;
  }

  form(commands: readonly DrawCommand[]): number {
    const used: Resources = { ExtGState: new Set(), Pattern: new Set(), XObject: new Set() };
    const content = commands.map((command) => `q ${this.#operators(command, used)} Q\n`).join("");
    const resources = Object.entries(used).map(([kind, ids]) => `/${kind} ${dictionaryOf([...ids])}`);
    const box = `/BBox [0 0 ${this.#view.width} ${this.#view.height}]`;
    const entries = `/Type /XObject /Subtype /Form ${box} ${ISOLATED_GROUP} /Resources <<${FONT_RESOURCE} ${resources.join(" ")}>>`;
    return this.#file.addStream(entries, content);
  }

  #operators(command: DrawCommand, used: Resources): string {
    switch (command.kind) {
      case "fill": {
        const paint = this.#paint(command.paint, command.mode, "fill", used);
        return `${paint} ${pathOperators(command.subpaths)} ${command.rule === "evenodd" ? "f*" : "f"}`;
      }
      case "stroke": {
        const { paint, width, cap, join, mitreLimit } = command.pen;
        const pen = `${decimal(width, 3)} w ${CAPS[cap]} J ${JOINS[join]} j ${decimal(Math.max(1, mitreLimit))} M`;
        return `${this.#paint(paint, command.mode, "stroke", used)} ${pen} ${pathOperators(command.subpaths)} S`;
      }
      case "symbol": {
        // A drawable's form sets its own blend mode, so it must be wrapped in a group to be blended as a whole.
        if (command.mode !== "source-over") {
          const commands = [{ ...command, mode: "source-over" } as const];
          return this.#operators({ kind: "group", commands, opacity: 1, mode: command.mode }, used);
        }
        const [cos, sin] = [Math.cos(command.angle), Math.sin(command.angle)];
        const matrix = [cos, sin, -sin, cos].map((value) => decimal(value, 5)).join(" ");
        const form = use(used.XObject, this.#formOf(command.drawable));
        return `${matrix} ${decimal(command.x)} ${decimal(command.y)} cm ${form} Do${hiddenText(command.drawable)}`;
      }
      case "image": {
        const [width, height] = [command.bitmap.width * command.scale, command.bitmap.height * command.scale];
        const image = use(used.XObject, addImage(this.#file, command.bitmap));
        return `${this.#state(1, command.mode, used)}${width} 0 0 ${-height} ${command.left} ${command.top + height} cm ${image} Do`;
      }
      case "group":
        return `${this.#state(command.opacity, command.mode, used)}${use(used.XObject, this.form(command.commands))} Do`;
    }
  }

  #paint(paint: Paint, mode: BlendMode, purpose: "fill" | "stroke", used: Resources): string {
    if (paint.kind === "pattern") {
      const pattern = use(used.Pattern, this.#pattern(paint.cell));
      return (
        this.#state(1, mode, used) + (purpose === "fill" ? `/Pattern cs ${pattern} scn` : `/Pattern CS ${pattern} SCN`)
      );
    }
    const { red, green, blue, alpha } = paint.colour;
    const channels = [red, green, blue].map((channel) => decimal(channel / 255, 4)).join(" ");
    return `${this.#state(alpha, mode, used)}${channels} ${purpose === "fill" ? "rg" : "RG"}`;
  }

  #state(alpha: number, mode: BlendMode, used: Resources): string {
    if (alpha >= 1 && mode === "source-over") return "";
    const blend =
      mode === "source-over" ? "Normal" : mode.replace(/(?:^|-)(.)/g, (_, first: string) => first.toUpperCase());
    const state = `<</ca ${decimal(alpha, 3)} /CA ${decimal(alpha, 3)} /BM /${blend}>>`;
    const id = this.#states.get(state) ?? this.#file.add(state);
    this.#states.set(state, id);
    return `${use(used.ExtGState, id)} gs `;
  }

  #pattern(cell: Drawable): number {
    const known = this.#patterns.get(cell);
    if (known) return known;
    const form = this.#formOf(cell);
    const entries = [
      "/Type /Pattern /PatternType 1 /PaintType 1 /TilingType 2",
      `/BBox [0 0 ${cell.right} ${cell.bottom}] /XStep ${cell.right} /YStep ${cell.bottom}`,
      `/Matrix [1 0 0 1 ${patternOrigin(cell, this.#view).join(" ")}] /Resources <</XObject ${dictionaryOf([form])}>>`,
    ];
    const id = this.#file.addStream(entries.join(" "), `/R${form} Do`);
    this.#patterns.set(cell, id);
    return id;
  }

  #formOf(drawable: Drawable): number {
    return this.#forms.get(drawable) as number;
  }
}

function use(used: Set<number>, id: number): string {
  used.add(id);
  return `/R${id}`;
}

function dictionaryOf(ids: readonly number[]): string {
  return `<<${ids.map((id) => `/R${id} ${id} 0 R`).join(" ")}>>`;
}

function pathOperators(subpaths: Subpaths): string {
  const operators: string[] = [];
  for (const run of subpaths) {
    const closed = isClosed(run);
    const end = closed ? run.length - 2 : run.length;
    for (let i = 0; i < end; i += 2) operators.push(`${decimal(run[i])} ${decimal(run[i + 1])} ${i === 0 ? "m" : "l"}`);
    if (closed) operators.push("h");
  }
  return operators.join(" ");
}

function addImage(file: PdfFile, bitmap: Bitmap): number {
  const pixels = pixelsOf(bitmap);
  const colours = Buffer.alloc(pixels.length * 3);
  const alphas = Buffer.alloc(pixels.length);
  for (let i = 0; i < pixels.length; i++) {
    colours.writeUIntLE(unpremultiply(pixels[i]) & 0xffffff, i * 3, 3);
    alphas[i] = pixels[i] >>> 24;
  }
  const image = `/Type /XObject /Subtype /Image /Width ${bitmap.width} /Height ${bitmap.height} /BitsPerComponent 8`;
  const mask = file.addStream(`${image} /ColorSpace /DeviceGray`, alphas);
  return file.addStream(`${image} /ColorSpace /DeviceRGB /SMask ${mask} 0 R`, colours);
}
