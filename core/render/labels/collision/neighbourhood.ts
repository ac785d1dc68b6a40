// Indexes the label requests in and around a tile, and finds the anchors that conflict with a given anchor. A feature
// is projected, and its text laid out, only when a search first finds it.
import { emptyEnvelope, expandToVertices, type Envelope } from "../../../geometry/envelope.ts";
import { byAnchorRank, fixedAnchor, type Anchor, type Candidate } from "../candidates/anchor.ts";
import { pointAnchor } from "../candidates/at-point.ts";
import { findAnchors } from "../candidates/find-anchors.ts";
import { projectForLabel, type LabelGeometry } from "../candidates/label-geometry.ts";
import type { MeasuredLine } from "../candidates/measured-line.ts";
import { shapeLabel } from "../candidates/shaped-label.ts";
import { byRank, type LabelRequest } from "../request.ts";
import type { LabelSpace } from "../space.ts";
import { areNear, CollisionIndex } from "./collision-index.ts";
import type { Obstacles } from "./obstacles.ts";

/** A request in the index, with what has been computed for it so far. */
interface Entry {
  readonly request: LabelRequest;
  readonly box: Envelope;
  anchors: readonly Anchor[] | undefined;
  geometry: LabelGeometry | undefined;
}

export class Neighbourhood {
  private readonly space: LabelSpace;
  private readonly obstacles: Obstacles;
  private readonly index: CollisionIndex<Entry>;

  constructor(requests: readonly LabelRequest[], obstacles: Obstacles, space: LabelSpace) {
    this.obstacles = obstacles;
    this.space = space;
    this.index = new CollisionIndex(space.window);
    for (const request of requests)
      this.index.add({ request, box: request.box, anchors: undefined, geometry: undefined });
  }

  /** Returns the anchors whose candidates may come within `distance` of a box. */
  anchorsNear(box: Envelope, distance: number): Anchor[] {
    const found: Anchor[] = [];
    this.index.some(box, distance, (entry) => {
      for (const anchor of this.anchorsOf(entry)) if (areNear(anchor.box, box, distance)) found.push(anchor);
      return false;
    });
    return found;
  }

  /** Returns the anchors of higher rank that the given anchor may have to keep clear of. */
  conflictsOf(anchor: Anchor): Anchor[] {
    const { request, box } = anchor;
    const { options, limits } = request.labeller;
    const padding = Math.max(0, options.spaceAround);
    const conflicts: Anchor[] = [];
    this.index.some(box, Math.max(padding, limits.groupSpacing), (entry) => {
      const other = entry.request;
      const distance = areInOneGroup(request, other)
        ? Math.max(padding, limits.groupSpacing)
        : canCollide(request, other)
          ? padding
          : undefined;
      if (distance === undefined || !areNear(other.box, box, distance)) return false;
      if (!anchor.firstChoice && byRank(other, request) > 0) return false;
      for (const conflict of this.anchorsOf(entry)) {
        if (areNear(conflict.box, box, distance) && byAnchorRank(conflict, anchor) < 0) conflicts.push(conflict);
      }
      return false;
    });
    return conflicts;
  }

  private anchorsOf(entry: Entry): readonly Anchor[] {
    if (entry.anchors) return entry.anchors;
    const choices: Anchor[] = [];
    for (const anchor of this.createAnchors(entry)) this.addChoices(anchor, choices);
    return (entry.anchors = choices);
  }

  /**
   * Splits an anchor in two: its first candidate that no obstacle blocks, and a lower-ranked anchor with the remaining
   * candidates. A displaced label therefore takes only the room that all first choices leave. Otherwise its position
   * would depend on every label displaced before it, which is too long a chain for a tile to follow.
   */
  private addChoices(anchor: Anchor, choices: Anchor[]): void {
    const { request, order, box, count } = anchor;
    for (let index = 0; index < count; index++) {
      const candidate = this.unobstructed(anchor, index);
      if (!candidate) continue;
      const first = fixedAnchor(candidate, order);
      choices.push(first);
      if (index + 1 === count || request.isFixed) return;
      const candidateByIndex = (later: number): Candidate | undefined => this.unobstructed(anchor, index + 1 + later);
      choices.push({ request, order, box, count: count - index - 1, candidate: candidateByIndex, firstChoice: first });
      return;
    }
  }

  private unobstructed(anchor: Anchor, index: number): Candidate | undefined {
    const { conflictResolution, spaceAround } = anchor.request.labeller.options;
    const candidate = anchor.candidate(index);
    return candidate && !(conflictResolution && this.obstacles.blocks(candidate, spaceAround)) ? candidate : undefined;
  }

  private createAnchors(entry: Entry): Anchor[] {
    const { request } = entry;
    const { isPointLayer, limits } = request.labeller;
    const label = shapeLabel(request, true);
    if (!label) return [];
    if (isPointLayer) return [pointAnchor(label, request.x, request.y, 0, true)];
    const groupLinesNear =
      limits.groupOverrun > 0 ? (line: MeasuredLine): MeasuredLine[] => this.linesNear(line, request) : undefined;
    return findAnchors(this.geometryOf(entry), label, this.space, groupLinesNear);
  }

  private geometryOf(entry: Entry): LabelGeometry {
    return (entry.geometry ??= projectForLabel(entry.request, this.space));
  }

  /** Returns the lines of the other features in a request's group whose labels could overlap the given line's box. */
  private linesNear({ xy }: MeasuredLine, request: LabelRequest): MeasuredLine[] {
    const lines: MeasuredLine[] = [];
    this.index.some(expandToVertices(emptyEnvelope(), xy, 0, xy.length / 2), 0, (entry) => {
      const other = entry.request;
      if (other !== request && other.labeller === request.labeller && other.text === request.text)
        lines.push(...this.geometryOf(entry).lines);
      return false;
    });
    return lines;
  }
}

export function canCollide(a: LabelRequest, b: LabelRequest): boolean {
  return a.labeller.options.conflictResolution && b.labeller.options.conflictResolution;
}

/**
 * Whether two requests are in one group whose labels must keep `groupSpacing` apart. A group may span the world, so a
 * tile cannot give it a single label as an image does.
 */
export function areInOneGroup(a: LabelRequest, b: LabelRequest): boolean {
  return a.labeller.limits.groupSpacing > 0 && a !== b && a.labeller === b.labeller && a.text === b.text;
}
