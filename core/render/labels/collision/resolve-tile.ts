// Resolves collisions in a tile. Greedy placement would cause seams, because a chain of conflicts may run across the
// world. Here a depth-limited search works out what greedy placement would do with each anchor, and a label is drawn
// only if the search proves its position free. The result depends only on the anchor's surroundings, so every tile gets
// the same one, and two labels that are both proved free cannot overlap.
import type { Envelope } from "../../../geometry/envelope.ts";
import type { BufferSize } from "../../view.ts";
import { BLEED } from "../buffer.ts";
import { byAnchorRank, type Anchor, type Candidate } from "../candidates/anchor.ts";
import type { LabelRequest } from "../request.ts";
import type { LabelSpace } from "../space.ts";
import { areNear, collide, CollisionIndex } from "./collision-index.ts";
import { areInOneGroup, canCollide, Neighbourhood } from "./neighbourhood.ts";
import type { Obstacles } from "./obstacles.ts";

/** What a search with some budget has found out about an anchor. */
interface Outcome {
  /** The candidates that the anchor may get. If `isCertain`, it gets one of them, and the last is proved free. */
  readonly possible: readonly Candidate[];
  readonly isCertain: boolean;
  /** The budget that is enough to find out this much. */
  readonly cost: number;
}

/** The memoised work on one anchor. */
interface AnchorState {
  /** The best come first, because they are the quickest to resolve. */
  conflicts: readonly Anchor[] | undefined;
  readonly candidates: (Candidate | false | undefined)[];
  /** The outcomes that leave a doubt, indexed by budget. */
  readonly outcomes: (Outcome | undefined)[];
  /** The outcome that leaves no doubt, and so holds for any budget of at least its cost. */
  final: Outcome | undefined;
}

/** A label whose position is beyond doubt. */
interface PlacedLabel {
  readonly anchor: Anchor;
  readonly candidate: Candidate;
  readonly box: Envelope;
  readonly cost: number;
}

type Availability = "free" | "doubtful" | "taken";

/** The budget of a search. Going out by the whole search range uses it up, so a search stays in the buffer. */
const BUDGET = 16;
/** Each step from one anchor to another costs at least this, which limits the depth of a search. */
const MIN_STEP_COST = 2;

/** Returns the labels to draw. */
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
  /** The budget that the last `isTakenByPlacedLabel` or `checkConflicts` used. */
  private lastCost: number = 0;

  constructor(neighbourhood: Neighbourhood, searchRange: BufferSize, space: LabelSpace) {
    this.neighbourhood = neighbourhood;
    this.searchRange = searchRange;
    this.placed = new CollisionIndex(space.window);
  }

  /**
   * A larger budget only removes doubts and never reverses a result. So what another anchor's search finds out about
   * this anchor agrees with this anchor's own search.
   */
  resolve(anchor: Anchor, allowed: number): Outcome {
    const { box } = anchor;
    // A label that touches a tile may extend beyond it by its own size, so that size is charged to the budget.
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
    let cost = 0;
    let isNeeded = true;
    if (anchor.firstChoice) {
      const first = budget >= MIN_STEP_COST ? this.resolve(anchor.firstChoice, budget - MIN_STEP_COST) : undefined;
      cost = first ? first.cost + MIN_STEP_COST : budget;
      if (first?.isCertain) return { possible, isCertain: false, cost };
      isNeeded = first?.possible.length === 0;
    }
    for (let index = 0; index < anchor.count; index++) {
      const candidate = (state.candidates[index] ??= anchor.candidate(index) ?? false);
      if (!candidate) continue;
      const availability = this.isTakenByPlacedLabel(anchor, candidate, budget)
        ? "taken"
        : this.checkConflicts(anchor, state, candidate, budget);
      cost = Math.max(cost, this.lastCost);
      if (availability !== "taken") possible.push(candidate);
      if (availability === "free") return { possible, isCertain: isNeeded, cost };
    }
    return { possible, isCertain: false, cost };
  }

  /** A shortcut to the "taken" of `checkConflicts`. It saves most dense labels the search for conflicts. */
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

  /** A candidate is taken if a better anchor is certain to conflict with it, and free if no better anchor can. */
  private checkConflicts(anchor: Anchor, state: AnchorState, candidate: Candidate, budget: number): Availability {
    const conflicts = (state.conflicts ??= this.neighbourhood.conflictsOf(anchor).sort(byAnchorRank));
    const isInConflict = (other: Candidate): boolean => areInConflict(candidate, other);
    let availability: Availability = "free";
    let cost = 0;
    for (const conflict of conflicts) {
      if (conflict === anchor.firstChoice || !mayConflict(candidate, conflict)) continue;
      const step = this.stepCost(conflict, anchor);
      const outcome = step <= budget ? this.resolve(conflict, budget - step) : undefined;
      if (outcome?.isCertain && outcome.possible.every(isInConflict)) {
        this.lastCost = step + outcome.cost;
        return "taken";
      }
      if (!outcome || outcome.possible.some(isInConflict)) availability = "doubtful";
      cost = Math.max(cost, outcome ? step + outcome.cost : budget);
    }
    this.lastCost = cost;
    return availability;
  }

  /** Returns the cost of following a conflict, by how far the other anchor's box extends beyond this anchor's. */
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

/** Whether a candidate must give way to a candidate of higher rank. */
function areInConflict(own: Candidate, better: Candidate): boolean {
  const { request } = own.label;
  const { options, limits } = request.labeller;
  if (areInOneGroup(request, better.label.request) && areNear(own.box, better.box, limits.groupSpacing)) return true;
  return canCollide(request, better.label.request) && collide(own, better, options.spaceAround);
}

/** Whether a candidate may have to give way to any candidate of another anchor. */
function mayConflict(own: Candidate, conflict: Anchor): boolean {
  const { request } = own.label;
  const { options, limits } = request.labeller;
  const groupSpacing = areInOneGroup(request, conflict.request) ? limits.groupSpacing : -Infinity;
  if (!areNear(conflict.box, own.box, Math.max(groupSpacing, options.spaceAround))) return false;
  if (conflict.firstChoice) return true;
  const only = conflict.candidate(0);
  return only !== undefined && areInConflict(own, only);
}
