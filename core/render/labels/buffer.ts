// Computes how far around a view features must be read for labelling. A feature outside a tile can change the tile in
// two ways: its label extends into the tile, or its label suppresses another label that does.
import type { BufferSize } from "../view.ts";
import type { Labeller } from "./labeller.ts";

/** The pixels by which a label can exceed its box, because glyphs are snapped to pixels and antialiased. */
export const BLEED: number = 2;

/** Returns how far outside a view a feature of this labeller can affect the view. `all` are the scene's labellers. */
export function labellerBuffer(labeller: Labeller, all: readonly Labeller[], seamless: boolean): BufferSize {
  const { options, limits } = labeller;
  if (!seamless) return options.partials ? limits.buffer : { x: 0, y: 0 };
  const around = canConflict(labeller) ? conflictBuffer(all, true) : { x: BLEED, y: BLEED };
  const own = limits.thinningCell + 2 * (limits.displacementCell + limits.groupOverrun);
  return { x: around.x + limits.buffer.x + own, y: around.y + limits.buffer.y + own };
}

/**
 * Returns how far outside a view an obstacle can affect the view. In a tile, a distant obstacle can displace one label
 * into the way of another.
 */
export function obstacleBuffer(all: readonly Labeller[], seamless: boolean): BufferSize {
  const { x, y } = conflictBuffer(all, seamless);
  const conflicting = seamless ? all.filter(canConflict) : [];
  return {
    x: x + greatest(conflicting, ({ limits }) => limits.displacementSpan.x),
    y: y + greatest(conflicting, ({ limits }) => limits.displacementSpan.y),
  };
}

/** Returns how far outside a view one label can suppress another and so affect the view. */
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

/** Returns the distance over which a tile follows chains of conflicts: the greatest that any labeller asks for. */
export function searchRangeOf(all: readonly Labeller[]): BufferSize {
  const conflicting = all.filter(canConflict);
  return {
    x: greatest(conflicting, ({ limits }) => limits.searchRange.x),
    y: greatest(conflicting, ({ limits }) => limits.searchRange.y),
  };
}

/** Whether a labeller's labels depend on other labels at all. */
function canConflict({ options }: Labeller): boolean {
  return options.conflictResolution || options.group;
}

function greatest(labellers: readonly Labeller[], measure: (labeller: Labeller) => number): number {
  return labellers.reduce((most, labeller) => Math.max(most, measure(labeller)), 0);
}
