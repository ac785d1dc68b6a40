// Resolves collisions in an image that is not a tile, by greedy placement as in GeoServer: in order of rank, each
// anchor takes its first candidate that is still free. Geometries are first clipped to the image, unless `partials` is
// set.
import { envelopeContains, envelopesIntersect } from "../../../geometry/envelope.ts";
import type { Anchor, Candidate } from "../candidates/anchor.ts";
import { findAnchors } from "../candidates/find-anchors.ts";
import { clipToFrame, projectForLabel, type LabelGeometry } from "../candidates/label-geometry.ts";
import { shapeLabel } from "../candidates/shaped-label.ts";
import type { Labeller } from "../labeller.ts";
import { byRank, type LabelRequest } from "../request.ts";
import type { LabelSpace } from "../space.ts";
import { collide, CollisionIndex } from "./collision-index.ts";
import type { Obstacles } from "./obstacles.ts";

/** Returns the labels to draw. */
export function resolveImageCollisions(
  requests: readonly LabelRequest[],
  obstacles: Obstacles,
  space: LabelSpace,
): Candidate[] {
  const taken = new CollisionIndex<Candidate>(space.frame);
  const labels: Candidate[] = [];

  function isFree(candidate: Candidate): boolean {
    const { partials, conflictResolution, spaceAround } = candidate.label.request.labeller.options;
    if (!(partials ? envelopesIntersect : envelopeContains)(space.frame, candidate.box)) return false;
    if (!conflictResolution) return true;
    const collides = taken.some(candidate.box, Math.max(0, spaceAround), (other) =>
      collide(candidate, other, spaceAround),
    );
    return !collides && !obstacles.blocks(candidate, spaceAround);
  }

  for (const group of groupsOf(requests).sort(([a], [b]) => byRank(a, b))) {
    for (const anchor of anchorsOf(group, space).sort((a, b) => a.order - b.order)) {
      for (let index = 0; index < anchor.count; index++) {
        const candidate = anchor.candidate(index);
        if (!candidate || !isFree(candidate)) continue;
        if (anchor.request.labeller.options.conflictResolution) taken.add(candidate);
        labels.push(candidate);
        break;
      }
    }
  }
  return labels;
}

/**
 * With `group`, merges the requests that share a text. A group is styled as its first feature. If `Priority` varies by
 * feature, the group has the sum of the priorities.
 */
function groupsOf(requests: readonly LabelRequest[]): LabelRequest[][] {
  const groups: LabelRequest[][] = [];
  const byText = new Map<Labeller, Map<string, LabelRequest[]>>();
  for (const request of requests.toSorted((a, b) => a.serial - b.serial)) {
    const { labeller, text } = request;
    const known = byText.get(labeller)?.get(text);
    if (known) {
      known.push(request);
      if (labeller.priority.varies) known[0].priority += request.priority;
      continue;
    }
    const group = [request];
    groups.push(group);
    if (labeller.options.group)
      byText.set(labeller, (byText.get(labeller) ?? new Map<string, LabelRequest[]>()).set(text, group));
  }
  return groups;
}

function anchorsOf(group: readonly LabelRequest[], space: LabelSpace): Anchor[] {
  const label = shapeLabel(group[0], false);
  if (!label) return [];
  const { options } = label.request.labeller;
  const parts = group.map((request): LabelGeometry => {
    const whole = projectForLabel(request, space);
    return options.partials ? whole : clipToFrame(whole, space.frame);
  });
  const geometry = {
    points: parts.flatMap(({ points }) => points),
    lines: parts.flatMap(({ lines }) => lines),
    polygons: parts.flatMap(({ polygons }) => polygons),
  };
  return findAnchors(geometry, label, space);
}
