// Stacks passes, bottom first, as GeoServer does. The option `composite-base` collects the passes from there to the
// next base on one offscreen surface. The features of neighbouring passes with the same `sortByGroup` are sorted
// together, even across layers.
import type { TimeSlice } from "../../base/time-slice.ts";
import type { Value } from "../../filter/expression.ts";
import type { Composite, FeatureTypeStyle } from "../../style/model.ts";
import type { SortOrder } from "../compile/sort-by.ts";
import type { Surface } from "../surface/surface.ts";

/** A feature of a pass with `sortBy`. It is painted once all the features have been read and sorted. */
export interface SortedFeature {
  readonly keys: readonly Value[];
  paint(surface: Surface): void;
}

interface SortedGroup {
  readonly name: string | undefined;
  readonly order: SortOrder;
  readonly composite: Composite | undefined;
  readonly lists: SortedFeature[][];
}

export class Compositor {
  private readonly bottom: Surface;
  private readonly timeSlice: TimeSlice;
  private base: { readonly offscreen: Surface; readonly composite: Composite | undefined } | undefined = undefined;
  private group: SortedGroup | undefined = undefined;

  constructor(bottom: Surface, timeSlice: TimeSlice) {
    this.bottom = bottom;
    this.timeSlice = timeSlice;
  }

  /** Returns the surface that the next pass would be merged into. Painting on it saves an offscreen surface. */
  async top(): Promise<Surface> {
    await this.paintGroup();
    return this.base?.offscreen ?? this.bottom;
  }

  async addOffscreen(style: Partial<FeatureTypeStyle>, offscreen: Surface): Promise<void> {
    const composite = await this.begin(style);
    (await this.top()).merge(offscreen, composite);
    if (this.timeSlice.isOver()) await this.timeSlice.pause();
  }

  async addSorted(style: FeatureTypeStyle, order: SortOrder, list: SortedFeature[]): Promise<void> {
    if (style.sortByGroup !== undefined && style.sortByGroup === this.group?.name && !style.compositeBase) {
      this.group.lists.push(list);
    } else {
      this.group = { name: style.sortByGroup, order, composite: await this.begin(style), lists: [list] };
    }
  }

  async finish(): Promise<void> {
    await this.paintGroup();
    if (this.base) this.bottom.merge(this.base.offscreen, this.base.composite);
    this.base = undefined;
  }

  /** Starts a pass, and returns its own composite. A base has none: its composite applies to all passes on it. */
  private async begin({ composite, compositeBase }: Partial<FeatureTypeStyle>): Promise<Composite | undefined> {
    await this.paintGroup();
    if (!compositeBase) return composite;
    await this.finish();
    this.base = { offscreen: this.bottom.createOffscreen(), composite };
    return undefined;
  }

  private async paintGroup(): Promise<void> {
    const { group } = this;
    if (!group) return;
    this.group = undefined;
    const below = await this.top();
    const surface = group.composite ? below.createOffscreen() : below;
    // The sort is stable, so features with equal keys stay in the order of their passes, and then of the source.
    for (const feature of group.lists.flat().sort((a, b) => group.order.compare(a.keys, b.keys))) {
      feature.paint(surface);
      if (this.timeSlice.isOver()) await this.timeSlice.pause();
    }
    if (group.composite) below.merge(surface, group.composite);
  }
}
