import type { TimeSlice } from "../../base/time-slice.ts";
import type { Value } from "../../filter/expression.ts";
import type { Composite, FeatureTypeStyle } from "../../style/model.ts";
import type { SortOrder } from "../compile/sort-by.ts";
import type { Surface } from "../surface/surface.ts";

/** A feature of a sorted pass, waiting for its turn. */
export interface Deferred {
  readonly keys: readonly Value[];
  paint(surface: Surface): void;
}

interface SortedGroup {
  readonly name: string | undefined;
  readonly order: SortOrder;
  readonly composite: Composite | undefined;
  readonly lists: Deferred[][];
}

/**
 * Stacks passes, bottom first, as GeoServer does. `composite-base` gathers all from there to the next base on one
 * sheet. Neighbouring passes of one `sortByGroup`, in any layers, take turns for each value of their sort keys.
 */
export class Compositor {
  private readonly ground: Surface;
  private readonly timeSlice: TimeSlice;
  private base: { readonly offscreen: Surface; readonly composite: Composite | undefined } | undefined = undefined;
  private group: SortedGroup | undefined = undefined;

  constructor(ground: Surface, timeSlice: TimeSlice) {
    this.ground = ground;
    this.timeSlice = timeSlice;
  }

  /** The painter that the next pass would be merged into. Painting on it directly saves a sheet. */
  async top(): Promise<Surface> {
    await this.paintGroup();
    return this.base?.offscreen ?? this.ground;
  }

  async addOffscreen(style: Partial<FeatureTypeStyle>, offscreen: Surface): Promise<void> {
    const composite = await this.begin(style);
    (await this.top()).merge(offscreen, composite);
    if (this.timeSlice.isOver()) await this.timeSlice.pause();
  }

  async addSorted(style: FeatureTypeStyle, order: SortOrder, list: Deferred[]): Promise<void> {
    if (style.sortByGroup !== undefined && style.sortByGroup === this.group?.name && !style.compositeBase) {
      this.group.lists.push(list);
    } else {
      this.group = { name: style.sortByGroup, order, composite: await this.begin(style), lists: [list] };
    }
  }

  async finish(): Promise<void> {
    await this.paintGroup();
    if (this.base) this.ground.merge(this.base.offscreen, this.base.composite);
    this.base = undefined;
  }

  /** Gives the pass's own composite. That of a base belongs to all that is gathered on it. */
  private async begin({ composite, compositeBase }: Partial<FeatureTypeStyle>): Promise<Composite | undefined> {
    await this.paintGroup();
    if (!compositeBase) return composite;
    await this.finish();
    this.base = { offscreen: this.ground.createOffscreen(), composite };
    return undefined;
  }

  private async paintGroup(): Promise<void> {
    const { group } = this;
    if (!group) return;
    this.group = undefined;
    const below = await this.top();
    const surface = group.composite ? below.createOffscreen() : below;
    // The sort is stable, so equal keys keep the order of the passes, and within one that of the file.
    for (const feature of group.lists.flat().sort((a, b) => group.order.compare(a.keys, b.keys))) {
      feature.paint(surface);
      if (this.timeSlice.isOver()) await this.timeSlice.pause();
    }
    if (group.composite) below.merge(surface, group.composite);
  }
}
