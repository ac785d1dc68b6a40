import type { EvaluationFeature } from "../../../filter/expression.ts";
import type { Path } from "../../../geometry/path.ts";
import type { Pen } from "../../surface/surface.ts";
import type { DrawContext } from "../context.ts";
import type { CompiledGraphic } from "../graphics/graphic.ts";
import type { Varying } from "../parameters.ts";
import type { UpperBound } from "../upper-bound.ts";

/** A `Stroke` compiled for one scale. It is implemented by stroke.ts and graphic-stroke.ts. */
export interface CompiledStroke {
  readonly buffer: UpperBound;
  readonly needsWholeGeometry: boolean;
  readonly prepare?: CompiledGraphic["prepare"];
  /** Present if the stroke has neither dashes nor repeated graphics, so that the fast path may be able to draw it. */
  readonly plainStyle?: Varying<Pen> | undefined;
  /** Returns the width in pixels of the band that the stroke covers, for hit tests. */
  width(feature: EvaluationFeature): number;
  paint(feature: EvaluationFeature, path: Path, drawContext: DrawContext): void;
}
