import type { EvaluationFeature } from "../../../filter/expression.ts";
import type { Path } from "../../../geometry/path.ts";
import type { Pen } from "../../surface/surface.ts";
import type { DrawContext } from "../context.ts";
import type { CompiledGraphic } from "../graphics/graphic.ts";
import type { Varying } from "../parameters.ts";
import type { UpperBound } from "../upper-bound.ts";

export interface CompiledStroke {
  readonly buffer: UpperBound;
  readonly needsWholeGeometry: boolean;
  readonly prepare?: CompiledGraphic["prepare"];
  /** Present where it is drawn with a pen alone. */
  readonly plainStyle?: Varying<Pen> | undefined;
  /** The width of the band that it runs in, in pixels. */
  width(subject: EvaluationFeature): number;
  paint(subject: EvaluationFeature, path: Path, drawContext: DrawContext): void;
}
