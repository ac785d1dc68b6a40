import type { SKRSContext2D } from "@napi-rs/canvas";
import { skia } from "../skia.ts";
import type { Figure } from "../surface.ts";
import { sheetOf, type Mark } from "./marks.ts";
import { PdfFile } from "./pdf-file.ts";

export const ISOLATED_GROUP: string = "/Group <</S /Transparency /I true /CS /DeviceRGB>>";

/**
 * Starts a file that holds a form for each figure among the marks. Skia draws each on a page of its own, which
 * brings fonts, gradients and images along, and the pages are then turned into forms.
 */
export function fileWithFigures(marks: readonly Mark[]): { file: PdfFile; forms: Map<Figure, number> } {
  const figures = [...collectFigures(marks, new Set())];
  if (figures.length === 0) return { file: new PdfFile(), forms: new Map() };
  const document = new (skia().PDFDocument)();
  for (const figure of figures) {
    const { left, top, width, height } = sheetOf(figure);
    const context = document.beginPage(width, height) as unknown as SKRSContext2D;
    context.translate(-left, -top);
    figure.draw(context);
    document.endPage();
  }
  const file = new PdfFile(document.close());
  const pages = file.take("Page");
  file.take("Pages");
  file.take("Catalog");
  return { file, forms: new Map(figures.map((figure, index) => [figure, turnIntoForm(file, pages[index], figure)])) };
}

function turnIntoForm(file: PdfFile, page: string | undefined, figure: Figure): number {
  const parts = /(\/Resources [^]*)\/MediaBox[^]*\/Contents (\d+) 0 R/.exec(page ?? "");
  if (!parts) throw new Error("This version of @napi-rs/canvas lays out its PDF pages in an unknown way");
  const id = Number(parts[2]);
  const { left, top, width, height } = sheetOf(figure);
  const placement = `/BBox [0 0 ${width} ${height}] /Matrix [1 0 0 -1 ${left} ${top + height}]`;
  file.set(id, `<</Type /XObject /Subtype /Form ${placement} ${parts[1]}${file.get(id).slice("<<".length)}`);
  return id;
}

function collectFigures(marks: readonly Mark[], figures: Set<Figure>): Set<Figure> {
  for (const mark of marks) {
    if (mark.kind === "group") collectFigures(mark.marks, figures);
    else if (mark.kind === "stamp") figures.add(mark.figure);
    else if (mark.kind !== "image") {
      const { paint } = mark.kind === "fill" ? mark : mark.pen;
      if (paint.kind === "pattern") figures.add(paint.cell);
    }
  }
  return figures;
}
