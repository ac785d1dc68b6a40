// An overview is a smaller copy of a source, which `publish` makes for the low zooms of one style.
import type { FeatureSource } from "../../sources/source.ts";

/** How an overview was made from its source. A recipe is stored and hashed, so the names of its fields are fixed. */
export interface Recipe {
  /** The `filterKey` of the filter that its features passed, or "" if it has all features. */
  readonly filter: string;
  /** The columns that it keeps. The others are null. */
  readonly columns: readonly number[];
  /** The smallest pixel that it is detailed enough for, in source units, or 0 if it is not simplified. */
  readonly pixel: number;
  /** Whether large geometries are cut into pieces. */
  readonly cut: boolean;
  /** Whether it leaves out features that are hidden by later ones with the same look. */
  readonly thinned: boolean;
}

export interface Overview {
  readonly recipe: Recipe;
  /** Resolves to undefined if the file is gone. */
  open(): Promise<FeatureSource | undefined>;
}
