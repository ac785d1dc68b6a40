// Draws one placed label: first its shield, then its halo and its text.
import { withOpacity } from "../surface/opacity.ts";
import type { Surface } from "../surface/surface.ts";
import { drawPlacedGraphic } from "../symbols/graphics/placed-graphic.ts";
import { paintText } from "../text/paint-text.ts";
import type { TransformedGlyph } from "../text/text-paint.ts";
import { BLEED } from "./buffer.ts";
import { poseOnCurve } from "./candidates/along-line.ts";
import type { Candidate } from "./candidates/anchor.ts";
import { areNear } from "./collision/collision-index.ts";
import type { LabelSpace } from "./space.ts";

export function drawLabel(candidate: Candidate, surface: Surface, space: LabelSpace): void {
  const { view } = space;
  const { request, haloRadius, block } = candidate.label;
  const { labeller, feature } = request;
  if (!areNear(candidate.box, [space.x, space.y, space.x + view.width, space.y + view.height], BLEED + block.size))
    return;
  const opacity = request.opacity * (labeller.composite?.opacity ?? 1);
  surface.mode = labeller.composite?.mode ?? "source-over";
  const target = opacity < 1 ? withOpacity(surface, opacity) : surface;
  // Horizontal text starts on a whole pixel, so that it is crisp and looks the same everywhere.
  const snaps = candidate.angle === 0 && !candidate.curve && !surface.isVector;
  const x = snaps ? Math.round(candidate.x - space.x) : candidate.x - space.x;
  const y = snaps ? Math.round(candidate.y - space.y) : candidate.y - space.y;

  drawShield(candidate, x, y, target, space);
  const paint = {
    fill: labeller.fill.at(feature),
    halo: labeller.halo.at(feature),
    radius: haloRadius,
    text: request.text,
  };
  if (block.size > 0) paintText(glyphsOf(candidate, x, y, space), paint, target, view);
  surface.mode = "source-over";
}

function drawShield(
  { label, angle, shieldPoint }: Candidate,
  originX: number,
  originY: number,
  surface: Surface,
  space: LabelSpace,
): void {
  if (!label.shield) return;
  const { graphic } = label.shield;
  const drawContext = { view: space.view, surface, projector: label.request.projector };
  if (shieldPoint)
    return drawPlacedGraphic(
      graphic,
      shieldPoint[0] - space.x + graphic.dx,
      shieldPoint[1] - space.y + graphic.dy,
      graphic.angle,
      true,
      drawContext,
    );
  const [u, v] = [label.shield.x + graphic.dx, label.shield.y + graphic.dy];
  const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
  drawPlacedGraphic(
    graphic,
    originX + u * cos - v * sin,
    originY + u * sin + v * cos,
    angle + graphic.angle,
    angle === 0,
    drawContext,
  );
}

function glyphsOf(
  { label, angle, curve }: Candidate,
  originX: number,
  originY: number,
  space: LabelSpace,
): TransformedGlyph[] {
  let pose = { x: originX, y: originY, cos: Math.cos(angle), sin: Math.sin(angle) };
  return label.block.glyphs.map(({ glyph, x, y, pivot }) => {
    if (curve) {
      pose = poseOnCurve(label, curve, pivot);
      pose.x -= space.x;
      pose.y -= space.y;
    }
    const { cos, sin } = pose;
    return { glyph, x: pose.x + x * cos - y * sin, y: pose.y + x * sin + y * cos, cos, sin };
  });
}
