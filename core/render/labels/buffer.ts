import type { BufferSize } from "../view.ts";
import type { Labeller } from "./labeller.ts";

/** Glyphs are snapped to pixels, and have soft edges. */
export const BLEED: number = 2;

/** How far outside a view a feature of this labeller can lie and still change it. `all` are the scene's labellers. */
export function labellerBuffer(labeller: Labeller, all: readonly Labeller[], seamless: boolean): BufferSize {
  const { options, limits } = labeller;
  if (!seamless) return options.partials ? limits.buffer : { x: 0, y: 0 };
  const around = canConflict(labeller) ? conflictBuffer(all, true) : { x: BLEED, y: BLEED };
  const own = limits.thinningCell + 2 * (limits.displacementCell + limits.groupOverrun);
  return { x: around.x + limits.buffer.x + own, y: around.y + limits.buffer.y + own };
}

/** How far outside a view an obstacle can change it. In a tile, one can push a label from afar into another's way. */
export function obstacleBuffer(all: readonly Labeller[], seamless: boolean): BufferSize {
  const { x, y } = conflictBuffer(all, seamless);
  const conflicting = seamless ? all.filter(canConflict) : [];
  return {
    x: x + greatest(conflicting, ({ limits }) => limits.displacementSpan.x),
    y: y + greatest(conflicting, ({ limits }) => limits.displacementSpan.y),
  };
}

/** How far outside a view one label can stand in the way of another, and so change the view. */
function conflictBuffer(all: readonly Labeller[], seamless: boolean): BufferSize {
  const conflicting = all.filter(canConflict);
  const padding = greatest(conflicting, ({ options, limits }) =>
    Math.max(options.spaceAround, seamless ? limits.groupSpacing : 0),
  );
  if (!seamless) return { x: padding, y: padding };
  const searchRange = searchRangeOf(all);
  return {
    x:
      Math.max(
        searchRange.x,
        greatest(conflicting, ({ limits }) => limits.candidateSpan.x),
      ) +
      padding +
      BLEED,
    y:
      Math.max(
        searchRange.y,
        greatest(conflicting, ({ limits }) => limits.candidateSpan.y),
      ) +
      padding +
      BLEED,
  };
}

/** How far the conflicts of any label of the scene are followed. */
export function searchRangeOf(all: readonly Labeller[]): BufferSize {
  const conflicting = all.filter(canConflict);
  return {
    x: greatest(conflicting, ({ limits }) => limits.searchRange.x),
    y: greatest(conflicting, ({ limits }) => limits.searchRange.y),
  };
}

/** Whether its labels depend on other labels at all. */
function canConflict({ options }: Labeller): boolean {
  return options.conflictResolution || options.group;
}

function greatest(labellers: readonly Labeller[], measure: (labeller: Labeller) => number): number {
  return labellers.reduce((most, labeller) => Math.max(most, measure(labeller)), 0);
}
