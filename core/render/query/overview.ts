import type { FeatureSource } from "../../sources/source.ts";

/** How an overview was made from its source. Each step looks at one feature, or one pixel, and at nothing else. */
export interface Recipe {
  /** It holds only the features that pass the filter with this `filterKey`. Empty: all. */
  readonly filter: string;
  /** The columns that it keeps. The others are null. */
  readonly columns: readonly number[];
  /** The least pixel that it is fine enough for, in source units. 0: it is not simplified. */
  readonly pixel: number;
  /** Whether large geometries are in pieces. */
  readonly cut: boolean;
  /** Whether it leaves out features that others like them hide. */
  readonly thinned: boolean;
}

export interface Overview {
  readonly recipe: Recipe;
  /** Nothing if it is gone. */
  open(): Promise<FeatureSource | undefined>;
}
