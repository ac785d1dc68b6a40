import { InputError } from "../../base/errors.ts";
import type { Layer } from "../scene.ts";
import { PixelSurface } from "../surface/pixel-surface.ts";
import type { Bitmap, Colour } from "../surface/surface.ts";
import { pixelView } from "../symbols/pixel-view.ts";
import { loadTypesetter, type Caption, type CaptionOptions } from "./caption.ts";
import { drawLegendEntries, MAX_LEGEND_PIXELS, swatchSize } from "./entries.ts";
import type { LegendSection, SwatchOptions } from "./model.ts";

export interface LegendOptions extends SwatchOptions, CaptionOptions {
  /** Absent: transparent. */
  readonly background?: Colour | undefined;
  /** Whether entries have their titles. Absent: yes, unless one `rule` is asked for. */
  readonly labels?: boolean | undefined;
  /** Whether layers have theirs. Absent: if there are several. */
  readonly headings?: boolean | undefined;
  readonly titleOf?: ((layer: Layer) => string) | undefined;
  readonly layout?: "vertical" | "horizontal" | undefined;
  /** Of a vertical layout. Absent: 1. */
  readonly columns?: number | undefined;
}

/** An entry, or a heading, which has no swatch. */
interface Item {
  readonly swatch?: Bitmap;
  readonly caption?: Caption | undefined;
}

interface Placed extends Item {
  readonly x: number;
  readonly y: number;
  readonly width: number;
  readonly height: number;
}

/** In a style's pixels. */
const SPACE = 4;

/** With nothing to show, it is one empty swatch. */
export async function drawLegend(layers: readonly Layer[], options: LegendOptions = {}): Promise<Bitmap> {
  const sections = await drawLegendEntries(layers, options);
  const items = await itemsOf(sections, layers.length > 1, options);
  const space = items.length > 1 || items[0]?.caption ? Math.round(SPACE * (options.ratio ?? 1)) : 0;
  const columns = options.layout === "horizontal" ? items.length : Math.max(1, options.columns ?? 1);
  const placed = arrange(items, Math.ceil(items.length / columns), space);
  const [leastWidth, leastHeight] = swatchSize(options);
  const width = Math.max(leastWidth, ...placed.map((item) => item.x + item.width + space));
  const height = Math.max(leastHeight, ...placed.map((item) => item.y + item.height + space));
  if (width * height > MAX_LEGEND_PIXELS) {
    const reason = `a legend of ${width} by ${height} is over the limit of ${MAX_LEGEND_PIXELS} pixels`;
    throw new InputError(reason, { fault: "limit" });
  }

  const view = pixelView(width, height);
  const surface = new PixelSurface(view);
  if (options.background) surface.clear(options.background);
  for (const { swatch, caption, x, y, width: across, height: down } of placed) {
    if (swatch) surface.blit(swatch, x, y + Math.floor((down - swatch.height) / 2));
    caption?.paint(surface, view, x + across - caption.width, y + Math.floor((down - caption.height) / 2));
  }
  const bitmap = surface.bitmap();
  surface.release();
  return bitmap;
}

async function itemsOf(sections: readonly LegendSection[], isGroup: boolean, options: LegendOptions): Promise<Item[]> {
  const { labels = options.rule === undefined, titleOf = ({ name }) => name } = options;
  const { headings = labels && isGroup } = options;
  if (sections.length === 0) return [];
  const write = labels || headings ? await loadTypesetter(sections[0].layer.assets, options) : undefined;
  return sections.flatMap(({ layer, entries }) => {
    const rows = entries.map(({ swatch, title }) => ({ swatch, caption: labels ? write?.(title, false) : undefined }));
    const repeatsEntry =
      labels && entries.length === 1 && entries[0].title.toLowerCase() === titleOf(layer).toLowerCase();
    return headings && !repeatsEntry ? [{ caption: write?.(titleOf(layer), true) }, ...rows] : rows;
  });
}

/** Fills one column after the other. */
function arrange(items: readonly Item[], rows: number, space: number): Placed[] {
  const placed: Placed[] = [];
  const tallest = Math.max(...items.map(({ swatch, caption }) => Math.max(swatch?.height ?? 0, caption?.height ?? 0)));
  for (let first = 0, x = space; first < items.length; first += rows) {
    const column = items.slice(first, first + rows).map((item, row) => {
      const { swatch, caption } = item;
      const width = (swatch?.width ?? 0) + (swatch && caption ? Math.round(space * 1.5) : 0) + (caption?.width ?? 0);
      return { ...item, x, y: space + row * (tallest + Math.round(space / 2)), width, height: tallest };
    });
    placed.push(...column);
    x += Math.max(...column.map(({ width }) => width)) + space * 3;
  }
  return placed;
}
