import type { Scope } from "../../filter/expression.ts";
import type { StyleAssets } from "../style-assets.ts";
import type { Surface } from "../surface/surface.ts";
import type { Projector } from "../transform/projection.ts";
import type { View } from "../view.ts";
import type { Compatibility } from "./compatibility.ts";

/** What a symbolizer is compiled against. It holds for every view of one scale, so the result is kept. */
export interface SymbolContext {
  readonly scope: Scope;
  /** Image pixels per style pixel. */
  readonly ratio: number;
  /** Image pixels per metre on the ground, for units of measure. */
  readonly pixelsPerMetre: number;
  readonly antialias: boolean;
  readonly compatibility: Compatibility;
  readonly assets: StyleAssets;
  /** The style's path in the workspace. */
  readonly styleFile: string;
}

/** Where a feature is being drawn. */
export interface DrawContext {
  readonly view: View;
  readonly surface: Surface;
  readonly projector: Projector;
}
