// Chooses which parts of a geometry are labelled, and finds the anchors on them.
import type { LabelSpace } from "../space.ts";
import { lengthOfLabel } from "./along-line.ts";
import type { Anchor } from "./anchor.ts";
import { pointAnchor } from "./at-point.ts";
import { polygonAnchor } from "./in-polygon.ts";
import type { LabelGeometry } from "./label-geometry.ts";
import { lineAnchors, overrunningAnchor } from "./line-anchors.ts";
import { LineMerger } from "./line-merger.ts";
import type { MeasuredLine } from "./measured-line.ts";
import type { ShapedLabel } from "./shaped-label.ts";

/**
 * Returns the anchors in the largest polygon, or else on the longest line, or else at the first point. With
 * `labelAllGroup`, every part of that kind gets anchors. A tile passes `groupLinesNear`, which returns the nearby lines
 * of the same group, so that a label can run on over them if its own line is too short.
 */
export function findAnchors(
  geometry: LabelGeometry,
  label: ShapedLabel,
  space: LabelSpace,
  groupLinesNear?: (line: MeasuredLine) => MeasuredLine[],
): Anchor[] {
  const { labelAllGroup } = label.request.labeller.options;
  const { seamless } = space.view;
  const { points, lines, polygons } = geometry;
  if (polygons.length > 0) {
    const largestFirst = polygons.toSorted((a, b) => b.area - a.area).slice(0, labelAllGroup ? undefined : 1);
    return largestFirst.flatMap((polygon, order) => polygonAnchor(label, polygon, order, seamless) ?? []);
  }
  if (lines.length > 0) {
    return linesToLabel(lines, label).flatMap((line, rank) => {
      const length = lengthOfLabel(label);
      if (!groupLinesNear || line.length >= length) return lineAnchors(label, line, rank, space);
      const { merged, start } = new LineMerger(groupLinesNear(line)).extend(
        line,
        (length - line.length) / 2,
        isDirected(label),
      );
      return overrunningAnchor(label, merged, start + line.length / 2, rank) ?? [];
    });
  }
  return points
    .slice(0, labelAllGroup ? undefined : 1)
    .map(([x, y], order) => pointAnchor(label, x, y, order, seamless));
}

/**
 * Merges lines that meet end to end, and returns the longest, or all with `labelAllGroup`. Every polygon ring is
 * labelled.
 */
function linesToLabel(lines: readonly MeasuredLine[], label: ShapedLabel): readonly MeasuredLine[] {
  if (lines.length === 1) return lines;
  const merged = new LineMerger(lines.filter(({ outside }) => outside === 0)).mergeAll(isDirected(label));
  merged.sort((a, b) => b.length - a.length);
  return [
    ...merged.slice(0, label.request.labeller.options.labelAllGroup ? undefined : 1),
    ...lines.filter(({ outside }) => outside !== 0),
  ];
}

/** Whether merging must keep each line's direction, because the label shows it, as a one-way arrow does. */
function isDirected({ request }: ShapedLabel): boolean {
  return !request.labeller.options.forceLeftToRight;
}
