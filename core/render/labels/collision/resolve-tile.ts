// A tile cannot place labels one after another from the best down, since a chain of conflicts may run across the
// world. It asks of each label what that would do with it, following the conflicts for a limited number of rounds,
// and draws the label only if that proves its place free. The answer depends on the label's surroundings alone, so
// every tile gets the same one, and two labels that are both proved free cannot overlap.

import type { Envelope } from "../../../geometry/envelope.ts";
import type { BufferSize } from "../../view.ts";
import { BLEED } from "../buffer.ts";
import { byAnchorRank, type Anchor, type Candidate } from "../candidates/anchor.ts";
import type { LabelRequest } from "../request.ts";
import type { LabelSpace } from "../space.ts";
import { areNear, collide, CollisionIndex } from "./collision-index.ts";
import { areInOneGroup, canCollide, Neighbourhood } from "./neighbourhood.ts";
import type { Obstacles } from "./obstacles.ts";

/** What is known of a site after some rounds. */
interface Outcome {
  /** The places that it may take. If one is proved free, that is the last. */
  readonly possible: readonly Candidate[];
  readonly isCertain: boolean;
  /** This many rounds are enough to know as much. */
  readonly cost: number;
}

/** The work on one site so far. */
interface AnchorState {
  /** The best first, since those are the quickest to settle. */
  conflicts: readonly Anchor[] | undefined;
  readonly candidates: (Candidate | false | undefined)[];
  /** Those that leave a doubt, by the number of rounds. */
  readonly outcomes: (Outcome | undefined)[];
  /** One that leaves none, and so stands for any greater number of rounds. */
  final: Outcome | undefined;
}

/** A label whose place is beyond doubt. */
interface PlacedLabel {
  readonly anchor: Anchor;
  readonly candidate: Candidate;
  readonly box: Envelope;
  readonly cost: number;
}

type Availability = "free" | "doubtful" | "taken";

/** A step from one label to another takes a round for each such share of the horizon that it goes outward. */
const BUDGET = 16;
const MIN_STEP_COST = 2;

export function resolveTileCollisions(
  requests: readonly LabelRequest[],
  obstacles: Obstacles,
  space: LabelSpace,
  searchRange: BufferSize,
): Candidate[] {
  const neighbourhood = new Neighbourhood(requests, obstacles, space);
  const resolver = new CollisionResolver(neighbourhood, searchRange, space);
  const anchors = neighbourhood.anchorsNear(space.frame, BLEED).sort(byAnchorRank);
  const labels: Candidate[] = [];
  for (const anchor of anchors) {
    const { possible, isCertain } = resolver.resolve(anchor, BUDGET);
    if (isCertain) labels.push(possible[possible.length - 1]);
  }
  return labels;
}

class CollisionResolver {
  private readonly neighbourhood: Neighbourhood;
  private readonly searchRange: BufferSize;
  private readonly states: Map<Anchor, AnchorState> = new Map();
  private readonly placed: CollisionIndex<PlacedLabel>;
  /** The rounds that the last finding took. */
  private lastCost: number = 0;

  constructor(neighbourhood: Neighbourhood, searchRange: BufferSize, space: LabelSpace) {
    this.neighbourhood = neighbourhood;
    this.searchRange = searchRange;
    this.placed = new CollisionIndex(space.window);
  }

  /** More rounds only ever settle more, so what a rival proves of a site, the site's own verdict agrees with. */
  resolve(anchor: Anchor, allowed: number): Outcome {
    const { box } = anchor;
    // A label that touches a tile may stick out of it by its own size, which therefore counts against the horizon.
    const budget = Math.min(allowed, Math.max(0, BUDGET - this.distanceCost(box[2] - box[0], box[3] - box[1])));
    let state = this.states.get(anchor);
    if (!state)
      this.states.set(anchor, (state = { conflicts: undefined, candidates: [], outcomes: [], final: undefined }));
    if (state.final && state.final.cost <= budget) return state.final;
    const known = state.outcomes[budget];
    if (known) return known;

    const outcome = this.tryCandidates(anchor, state, budget);
    if (outcome.possible.length > (outcome.isCertain ? 1 : 0)) return (state.outcomes[budget] = outcome);
    const candidate = outcome.possible[0];
    if (candidate && !state.final) this.placed.add({ anchor, candidate, box: candidate.box, cost: outcome.cost });
    return (state.final = outcome);
  }

  private tryCandidates(anchor: Anchor, state: AnchorState, budget: number): Outcome {
    const possible: Candidate[] = [];
    let lastCost = 0;
    let isNeeded = true;
    if (anchor.firstChoice) {
      const first = budget >= MIN_STEP_COST ? this.resolve(anchor.firstChoice, budget - MIN_STEP_COST) : undefined;
      lastCost = first ? first.cost + MIN_STEP_COST : budget;
      if (first?.isCertain) return { possible, isCertain: false, cost: lastCost };
      isNeeded = first?.possible.length === 0;
    }
    for (let index = 0; index < anchor.count; index++) {
      const candidate = (state.candidates[index] ??= anchor.candidate(index) ?? false);
      if (!candidate) continue;
      const availability = this.isTakenByPlacedLabel(anchor, candidate, budget)
        ? "taken"
        : this.checkConflicts(anchor, state, candidate, budget);
      lastCost = Math.max(lastCost, this.lastCost);
      if (availability !== "taken") possible.push(candidate);
      if (availability === "free") return { possible, isCertain: isNeeded, cost: lastCost };
    }
    return { possible, isCertain: false, cost: lastCost };
  }

  /** A short cut to what `examine` would find. It spares most labels in a crowd the search for their rivals. */
  private isTakenByPlacedLabel(anchor: Anchor, candidate: Candidate, budget: number): boolean {
    const { options, limits } = anchor.request.labeller;
    return this.placed.some(candidate.box, Math.max(0, options.spaceAround, limits.groupSpacing), (other) => {
      if (
        other.anchor === anchor.firstChoice ||
        byAnchorRank(other.anchor, anchor) >= 0 ||
        !areInConflict(candidate, other.candidate)
      )
        return false;
      this.lastCost = this.stepCost(other.anchor, anchor) + other.cost;
      return this.lastCost <= budget;
    });
  }

  private checkConflicts(anchor: Anchor, state: AnchorState, candidate: Candidate, budget: number): Availability {
    const conflicts = (state.conflicts ??= this.neighbourhood.conflictsOf(anchor).sort(byAnchorRank));
    const isInConflict = (other: Candidate): boolean => areInConflict(candidate, other);
    let availability: Availability = "free";
    let lastCost = 0;
    for (const conflict of conflicts) {
      if (conflict === anchor.firstChoice || !mayConflict(candidate, conflict)) continue;
      const step = this.stepCost(conflict, anchor);
      const outcome = step <= budget ? this.resolve(conflict, budget - step) : undefined;
      if (outcome?.isCertain && outcome.possible.every(isInConflict)) {
        this.lastCost = step + outcome.cost;
        return "taken";
      }
      if (!outcome || outcome.possible.some(isInConflict)) availability = "doubtful";
      lastCost = Math.max(lastCost, outcome ? step + outcome.cost : budget);
    }
    this.lastCost = lastCost;
    return availability;
  }

  /** The rounds that it takes to ask about a rival. */
  private stepCost({ box: to }: Anchor, { box: from }: Anchor): number {
    const outward = this.distanceCost(
      Math.max(from[0] - to[0], to[2] - from[2]),
      Math.max(from[1] - to[1], to[3] - from[3]),
    );
    return Math.max(MIN_STEP_COST, outward);
  }

  private distanceCost(x: number, y: number): number {
    return Math.ceil(BUDGET * Math.max(x / (this.searchRange.x || 1), y / (this.searchRange.y || 1)));
  }
}

/** Whether a label must give way to a better one. */
function areInConflict(own: Candidate, better: Candidate): boolean {
  const { request } = own.label;
  const { options, limits } = request.labeller;
  if (areInOneGroup(request, better.label.request) && areNear(own.box, better.box, limits.groupSpacing)) return true;
  return canCollide(request, better.label.request) && collide(own, better, options.spaceAround);
}

/** Whether it may have to, wherever a rival goes. */
function mayConflict(own: Candidate, conflict: Anchor): boolean {
  const { request } = own.label;
  const { options, limits } = request.labeller;
  const groupSpacing = areInOneGroup(request, conflict.request) ? limits.groupSpacing : -Infinity;
  if (!areNear(conflict.box, own.box, Math.max(groupSpacing, options.spaceAround))) return false;
  if (conflict.firstChoice) return true;
  const only = conflict.candidate(0);
  return only !== undefined && areInConflict(own, only);
}
