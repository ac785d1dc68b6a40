// What a symbolizer is given when it is compiled, and what it is given when it draws.
import type { Scope } from "../../filter/expression.ts";
import type { StyleAssets } from "../style-assets.ts";
import type { Surface } from "../surface/surface.ts";
import type { Projector } from "../transform/projection.ts";
import type { View } from "../view.ts";
import type { Compatibility } from "./compatibility.ts";

/** The inputs for compiling a symbolizer. They are the same for all views of one scale, so the result is cached. */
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

/** The image that a feature is being drawn into. */
export interface DrawContext {
  readonly view: View;
  readonly surface: Surface;
  readonly projector: Projector;
}
