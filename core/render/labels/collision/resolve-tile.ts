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
interface Verdict {
  /** The places that it may take. If one is proved free, that is the last. */
  readonly possible: readonly Candidate[];
  readonly isProved: boolean;
  /** This many rounds are enough to know as much. */
  readonly rounds: number;
}

/** The work on one site so far. */
interface Case {
  /** The best first, since those are the quickest to settle. */
  rivals: readonly Anchor[] | undefined;
  readonly candidates: (Candidate | false | undefined)[];
  /** Those that leave a doubt, by the number of rounds. */
  readonly verdicts: (Verdict | undefined)[];
  /** One that leaves none, and so stands for any greater number of rounds. */
  final: Verdict | undefined;
}

/** A label whose place is beyond doubt. */
interface Winner {
  readonly anchor: Anchor;
  readonly candidate: Candidate;
  readonly box: Envelope;
  readonly rounds: number;
}

type Finding = "free" | "doubtful" | "taken";

/** A step from one label to another takes a round for each such share of the horizon that it goes outward. */
const ROUNDS = 16;
const LEAST_ROUNDS_A_STEP = 2;

export function resolveTileCollisions(
  requests: readonly LabelRequest[],
  obstacles: Obstacles,
  space: LabelSpace,
  horizon: BufferSize,
): Candidate[] {
  const neighbourhood = new Neighbourhood(requests, obstacles, space);
  const court = new Court(neighbourhood, horizon, space);
  const anchors = neighbourhood.anchorsNear(space.frame, BLEED).sort(byAnchorRank);
  const labels: Candidate[] = [];
  for (const anchor of anchors) {
    const { possible, isProved } = court.judge(anchor, ROUNDS);
    if (isProved) labels.push(possible[possible.length - 1]);
  }
  return labels;
}

class Court {
  private readonly neighbourhood: Neighbourhood;
  private readonly horizon: BufferSize;
  private readonly cases: Map<Anchor, Case> = new Map();
  private readonly winners: CollisionIndex<Winner>;
  /** The rounds that the last finding took. */
  private spent: number = 0;

  constructor(neighbourhood: Neighbourhood, horizon: BufferSize, space: LabelSpace) {
    this.neighbourhood = neighbourhood;
    this.horizon = horizon;
    this.winners = new CollisionIndex(space.window);
  }

  /** More rounds only ever settle more, so what a rival proves of a site, the site's own verdict agrees with. */
  judge(anchor: Anchor, allowed: number): Verdict {
    const { box } = anchor;
    // A label that touches a tile may stick out of it by its own size, which therefore counts against the horizon.
    const rounds = Math.min(allowed, Math.max(0, ROUNDS - this.roundsFor(box[2] - box[0], box[3] - box[1])));
    let own = this.cases.get(anchor);
    if (!own) this.cases.set(anchor, (own = { rivals: undefined, candidates: [], verdicts: [], final: undefined }));
    if (own.final && own.final.rounds <= rounds) return own.final;
    const known = own.verdicts[rounds];
    if (known) return known;

    const verdict = this.hear(anchor, own, rounds);
    if (verdict.possible.length > (verdict.isProved ? 1 : 0)) return (own.verdicts[rounds] = verdict);
    const candidate = verdict.possible[0];
    if (candidate && !own.final) this.winners.add({ anchor, candidate, box: candidate.box, rounds: verdict.rounds });
    return (own.final = verdict);
  }

  private hear(anchor: Anchor, own: Case, rounds: number): Verdict {
    const possible: Candidate[] = [];
    let spent = 0;
    let isNeeded = true;
    if (anchor.firstChoice) {
      const first =
        rounds >= LEAST_ROUNDS_A_STEP ? this.judge(anchor.firstChoice, rounds - LEAST_ROUNDS_A_STEP) : undefined;
      spent = first ? first.rounds + LEAST_ROUNDS_A_STEP : rounds;
      if (first?.isProved) return { possible, isProved: false, rounds: spent };
      isNeeded = first?.possible.length === 0;
    }
    for (let index = 0; index < anchor.count; index++) {
      const candidate = (own.candidates[index] ??= anchor.candidate(index) ?? false);
      if (!candidate) continue;
      const finding = this.isLost(anchor, candidate, rounds) ? "taken" : this.examine(anchor, own, candidate, rounds);
      spent = Math.max(spent, this.spent);
      if (finding !== "taken") possible.push(candidate);
      if (finding === "free") return { possible, isProved: isNeeded, rounds: spent };
    }
    return { possible, isProved: false, rounds: spent };
  }

  /** A short cut to what `examine` would find. It spares most labels in a crowd the search for their rivals. */
  private isLost(anchor: Anchor, candidate: Candidate, rounds: number): boolean {
    const { options, limits } = anchor.request.labeller;
    return this.winners.some(candidate.box, Math.max(0, options.spaceAround, limits.groupSpacing), (winner) => {
      if (
        winner.anchor === anchor.firstChoice ||
        byAnchorRank(winner.anchor, anchor) >= 0 ||
        !clash(candidate, winner.candidate)
      )
        return false;
      this.spent = this.stepTo(winner.anchor, anchor) + winner.rounds;
      return this.spent <= rounds;
    });
  }

  private examine(anchor: Anchor, own: Case, candidate: Candidate, rounds: number): Finding {
    const rivals = (own.rivals ??= this.neighbourhood.conflictsOf(anchor).sort(byAnchorRank));
    const clashes = (other: Candidate): boolean => clash(candidate, other);
    let finding: Finding = "free";
    let spent = 0;
    for (const rival of rivals) {
      if (rival === anchor.firstChoice || !mayClash(candidate, rival)) continue;
      const step = this.stepTo(rival, anchor);
      const verdict = step <= rounds ? this.judge(rival, rounds - step) : undefined;
      if (verdict?.isProved && verdict.possible.every(clashes)) {
        this.spent = step + verdict.rounds;
        return "taken";
      }
      if (!verdict || verdict.possible.some(clashes)) finding = "doubtful";
      spent = Math.max(spent, verdict ? step + verdict.rounds : rounds);
    }
    this.spent = spent;
    return finding;
  }

  /** The rounds that it takes to ask about a rival. */
  private stepTo({ box: to }: Anchor, { box: from }: Anchor): number {
    const outward = this.roundsFor(
      Math.max(from[0] - to[0], to[2] - from[2]),
      Math.max(from[1] - to[1], to[3] - from[3]),
    );
    return Math.max(LEAST_ROUNDS_A_STEP, outward);
  }

  private roundsFor(x: number, y: number): number {
    return Math.ceil(ROUNDS * Math.max(x / (this.horizon.x || 1), y / (this.horizon.y || 1)));
  }
}

/** Whether a label must give way to a better one. */
function clash(own: Candidate, better: Candidate): boolean {
  const { request } = own.label;
  const { options, limits } = request.labeller;
  if (areInOneGroup(request, better.label.request) && areNear(own.box, better.box, limits.groupSpacing)) return true;
  return canCollide(request, better.label.request) && collide(own, better, options.spaceAround);
}

/** Whether it may have to, wherever a rival goes. */
function mayClash(own: Candidate, rival: Anchor): boolean {
  const { request } = own.label;
  const { options, limits } = request.labeller;
  const apart = areInOneGroup(request, rival.request) ? limits.groupSpacing : -Infinity;
  if (!areNear(rival.box, own.box, Math.max(apart, options.spaceAround))) return false;
  if (rival.firstChoice) return true;
  const only = rival.candidate(0);
  return only !== undefined && clash(own, only);
}
