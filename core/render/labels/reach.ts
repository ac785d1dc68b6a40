import type { BufferSize } from "../view.ts";
import type { Labeller } from "./labeller.ts";

/** Glyphs are snapped to pixels, and have soft edges. */
export const BLEED: number = 2;

/** How far outside a view a feature of this labeller can lie and still change it. `all` are the scene's labellers. */
export function labelReach(labeller: Labeller, all: readonly Labeller[], seamless: boolean): BufferSize {
  const { options, extent } = labeller;
  if (!seamless) return options.partials ? extent.lead : { x: 0, y: 0 };
  const around = contends(labeller) ? rivalReach(all, true) : { x: BLEED, y: BLEED };
  const own = extent.cell + 2 * (extent.district + extent.borrow);
  return { x: around.x + extent.lead.x + own, y: around.y + extent.lead.y + own };
}

/** How far outside a view an obstacle can change it. In a tile, one can push a label from afar into another's way. */
export function obstacleReach(all: readonly Labeller[], seamless: boolean): BufferSize {
  const { x, y } = rivalReach(all, seamless);
  const contenders = seamless ? all.filter(contends) : [];
  return {
    x: x + greatest(contenders, ({ extent }) => extent.play.x),
    y: y + greatest(contenders, ({ extent }) => extent.play.y),
  };
}

/** How far outside a view one label can stand in the way of another, and so change the view. */
function rivalReach(all: readonly Labeller[], seamless: boolean): BufferSize {
  const contenders = all.filter(contends);
  const space = greatest(contenders, ({ options, extent }) =>
    Math.max(options.spaceAround, seamless ? extent.apart : 0),
  );
  if (!seamless) return { x: space, y: space };
  const horizon = horizonOf(all);
  return {
    x:
      Math.max(
        horizon.x,
        greatest(contenders, ({ extent }) => extent.span.x),
      ) +
      space +
      BLEED,
    y:
      Math.max(
        horizon.y,
        greatest(contenders, ({ extent }) => extent.span.y),
      ) +
      space +
      BLEED,
  };
}

/** How far the conflicts of any label of the scene are followed. */
export function horizonOf(all: readonly Labeller[]): BufferSize {
  const contenders = all.filter(contends);
  return {
    x: greatest(contenders, ({ extent }) => extent.horizon.x),
    y: greatest(contenders, ({ extent }) => extent.horizon.y),
  };
}

/** Whether its labels depend on other labels at all. */
function contends({ options }: Labeller): boolean {
  return options.conflictResolution || options.group;
}

function greatest(labellers: readonly Labeller[], measure: (labeller: Labeller) => number): number {
  return labellers.reduce((most, labeller) => Math.max(most, measure(labeller)), 0);
}
