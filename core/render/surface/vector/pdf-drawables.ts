// Turns drawables into PDF form XObjects. Skia draws each drawable on a page of its own, which also embeds the fonts,
// gradients and images that it needs. Each page's content stream is then rewritten as a form.

import type { SKRSContext2D } from "@napi-rs/canvas";
import { skia } from "../skia.ts";
import type { Drawable } from "../surface.ts";
import { pixelBoundsOf, type DrawCommand } from "./display-list.ts";
import { PdfFile } from "./pdf-file.ts";

export const ISOLATED_GROUP: string = "/Group <</S /Transparency /I true /CS /DeviceRGB>>";

/** Starts a file that holds a form for each drawable in the commands. `forms` has their object numbers. */
export function startFileWithDrawables(commands: readonly DrawCommand[]): {
  file: PdfFile;
  forms: Map<Drawable, number>;
} {
  const drawables = [...collectDrawables(commands, new Set())];
  if (drawables.length === 0) return { file: new PdfFile(), forms: new Map() };
  const document = new (skia().PDFDocument)();
  for (const drawable of drawables) {
    const { left, top, width, height } = pixelBoundsOf(drawable);
    const context = document.beginPage(width, height) as unknown as SKRSContext2D;
    context.translate(-left, -top);
    drawable.draw(context);
    document.endPage();
  }
  const file = new PdfFile(document.close());
  const pages = file.take("Page");
  file.take("Pages");
  file.take("Catalog");
  return {
    file,
    forms: new Map(drawables.map((drawable, index) => [drawable, turnIntoForm(file, pages[index], drawable)])),
  };
}

function turnIntoForm(file: PdfFile, page: string | undefined, drawable: Drawable): number {
  const parts = /(\/Resources [^]*)\/MediaBox[^]*\/Contents (\d+) 0 R/.exec(page ?? "");
  if (!parts) throw new Error("This version of @napi-rs/canvas lays out its PDF pages in an unknown way");
  const id = Number(parts[2]);
  const { left, top, width, height } = pixelBoundsOf(drawable);
  const placement = `/BBox [0 0 ${width} ${height}] /Matrix [1 0 0 -1 ${left} ${top + height}]`;
  file.set(id, `<</Type /XObject /Subtype /Form ${placement} ${parts[1]}${file.get(id).slice("<<".length)}`);
  return id;
}

function collectDrawables(commands: readonly DrawCommand[], drawables: Set<Drawable>): Set<Drawable> {
  for (const command of commands) {
    if (command.kind === "group") collectDrawables(command.commands, drawables);
    else if (command.kind === "symbol") drawables.add(command.drawable);
    else if (command.kind !== "image") {
      const { paint } = command.kind === "fill" ? command : command.pen;
      if (paint.kind === "pattern") drawables.add(paint.cell);
    }
  }
  return drawables;
}
