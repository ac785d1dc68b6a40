// Draws a whole legend as one image, for WMS GetLegendGraphic. It lays out the swatches from entries.ts in columns,
// with their titles and a heading for each layer.
import { InputError } from "../../base/errors.ts";
import type { Layer } from "../scene.ts";
import { PixelSurface } from "../surface/pixel-surface.ts";
import type { Bitmap, Colour } from "../surface/surface.ts";
import { pixelView } from "../symbols/pixel-view.ts";
import { loadTypesetter, type Caption, type CaptionOptions } from "./caption.ts";
import { drawLegendEntries, MAX_LEGEND_PIXELS, swatchSize } from "./entries.ts";
import type { LegendSection, SwatchOptions } from "./model.ts";

export interface LegendOptions extends SwatchOptions, CaptionOptions {
  /** Default: transparent. */
  readonly background?: Colour | undefined;
  /** Whether entries show their titles. Default: true, unless `rule` is set. */
  readonly labels?: boolean | undefined;
  /** Whether layers have headings. Default: true if there are several layers and `labels` is true. */
  readonly headings?: boolean | undefined;
  readonly titleOf?: ((layer: Layer) => string) | undefined;
  readonly layout?: "vertical" | "horizontal" | undefined;
  /** The number of columns in a vertical layout. Default: 1. */
  readonly columns?: number | undefined;
}

/** An entry, or a heading, which has no swatch. */
interface Item {
  readonly swatch?: Bitmap;
  readonly caption?: Caption | undefined;
}

interface PlacedItem extends Item {
  readonly x: number;
  readonly y: number;
  readonly width: number;
  readonly height: number;
}

/** The space around the items, in style pixels. */
const SPACE = 4;

/** If there are no entries, the image is blank and has the size of one swatch. */
export async function drawLegend(layers: readonly Layer[], options: LegendOptions = {}): Promise<Bitmap> {
  const sections = await drawLegendEntries(layers, options);
  const items = await buildItems(sections, layers.length > 1, options);
  const space = items.length > 1 || items[0]?.caption ? Math.round(SPACE * (options.ratio ?? 1)) : 0;
  const columns = options.layout === "horizontal" ? items.length : Math.max(1, options.columns ?? 1);
  const placed = arrangeInColumns(items, Math.ceil(items.length / columns), space);
  const [minWidth, minHeight] = swatchSize(options);
  const width = Math.max(minWidth, ...placed.map((item) => item.x + item.width + space));
  const height = Math.max(minHeight, ...placed.map((item) => item.y + item.height + space));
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

async function buildItems(
  sections: readonly LegendSection[],
  isGroup: boolean,
  options: LegendOptions,
): Promise<Item[]> {
  const { labels = options.rule === undefined, titleOf = ({ name }) => name } = options;
  const { headings = labels && isGroup } = options;
  if (sections.length === 0) return [];
  const typeset = labels || headings ? await loadTypesetter(sections[0].layer.assets, options) : undefined;
  return sections.flatMap(({ layer, entries }) => {
    const rows = entries.map(({ swatch, title }) => ({
      swatch,
      caption: labels ? typeset?.(title, false) : undefined,
    }));
    const repeatsEntry =
      labels && entries.length === 1 && entries[0].title.toLowerCase() === titleOf(layer).toLowerCase();
    return headings && !repeatsEntry ? [{ caption: typeset?.(titleOf(layer), true) }, ...rows] : rows;
  });
}

/** Places the items from top to bottom, `rows` to a column. */
function arrangeInColumns(items: readonly Item[], rows: number, space: number): PlacedItem[] {
  const placed: PlacedItem[] = [];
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
