import { faded } from "../surface/faded.ts";
import type { Surface } from "../surface/surface.ts";
import { stampEmblem } from "../symbols/stamp.ts";
import { paintText, type PosedGlyph } from "../text/paint-text.ts";
import { poseOnCurve } from "./along-line.ts";
import { areNear } from "./box-grid.ts";
import { BLEED } from "./reach.ts";
import type { Placement } from "./site.ts";
import type { Stage } from "./stage.ts";

/** Paints the shield, the halo and the text. */
export function paintLabel(placement: Placement, surface: Surface, stage: Stage): void {
  const { view } = stage;
  const { offer, haloRadius, block } = placement.body;
  const { labeller, feature } = offer;
  if (!areNear(placement.box, [stage.x, stage.y, stage.x + view.width, stage.y + view.height], BLEED + block.size))
    return;
  const opacity = offer.opacity * (labeller.composite?.opacity ?? 1);
  surface.mode = labeller.composite?.mode ?? "source-over";
  const target = opacity < 1 ? faded(surface, opacity) : surface;
  // Upright text starts on a whole pixel, so that it is crisp and looks the same wherever it is.
  const snaps = placement.angle === 0 && !placement.curve && !surface.vector;
  const x = snaps ? Math.round(placement.x - stage.x) : placement.x - stage.x;
  const y = snaps ? Math.round(placement.y - stage.y) : placement.y - stage.y;

  paintShield(placement, x, y, target, stage);
  const paint = {
    fill: labeller.fill.at(feature),
    halo: labeller.halo.at(feature),
    radius: haloRadius,
    text: offer.text,
  };
  if (block.size > 0) paintText(glyphsOf(placement, x, y, stage), paint, target, view);
  surface.mode = "source-over";
}

function paintShield(
  { body, angle, point }: Placement,
  originX: number,
  originY: number,
  surface: Surface,
  stage: Stage,
): void {
  if (!body.shield) return;
  const { emblem } = body.shield;
  const drawContext = { view: stage.view, surface, projector: body.offer.projector };
  if (point)
    return stampEmblem(
      emblem,
      point[0] - stage.x + emblem.dx,
      point[1] - stage.y + emblem.dy,
      emblem.angle,
      true,
      drawContext,
    );
  const [u, v] = [body.shield.x + emblem.dx, body.shield.y + emblem.dy];
  const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
  stampEmblem(
    emblem,
    originX + u * cos - v * sin,
    originY + u * sin + v * cos,
    angle + emblem.angle,
    angle === 0,
    drawContext,
  );
}

function glyphsOf({ body, angle, curve }: Placement, originX: number, originY: number, stage: Stage): PosedGlyph[] {
  let pose = { x: originX, y: originY, cos: Math.cos(angle), sin: Math.sin(angle) };
  return body.block.glyphs.map(({ glyph, x, y, pivot }) => {
    if (curve) {
      pose = poseOnCurve(body, curve, pivot);
      pose.x -= stage.x;
      pose.y -= stage.y;
    }
    const { cos, sin } = pose;
    return { glyph, x: pose.x + x * cos - y * sin, y: pose.y + x * sin + y * cos, cos, sin };
  });
}
