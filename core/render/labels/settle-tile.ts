// A tile cannot place labels one after another from the best down, since a chain of conflicts may run across the
// world. It asks of each label what that would do with it, following the conflicts for a limited number of rounds,
// and draws the label only if that proves its place free. The answer depends on the label's surroundings alone, so
// every tile gets the same one, and two labels that are both proved free cannot overlap.

import type { Envelope } from "../../geometry/envelope.ts";
import type { BufferSize } from "../view.ts";
import { areNear, BoxGrid } from "./box-grid.ts";
import { areKin, areRivals, Neighbourhood } from "./neighbourhood.ts";
import type { Obstacles } from "./obstacles.ts";
import type { Offer } from "./offer.ts";
import { BLEED } from "./reach.ts";
import { bySiteRank, collide, type Placement, type Site } from "./site.ts";
import type { Stage } from "./stage.ts";

/** What is known of a site after some rounds. */
interface Verdict {
  /** The places that it may take. If one is proved free, that is the last. */
  readonly possible: readonly Placement[];
  readonly isProved: boolean;
  /** This many rounds are enough to know as much. */
  readonly rounds: number;
}

/** The work on one site so far. */
interface Case {
  /** The best first, since those are the quickest to settle. */
  rivals: readonly Site[] | undefined;
  readonly placements: (Placement | false | undefined)[];
  /** Those that leave a doubt, by the number of rounds. */
  readonly verdicts: (Verdict | undefined)[];
  /** One that leaves none, and so stands for any greater number of rounds. */
  final: Verdict | undefined;
}

/** A label whose place is beyond doubt. */
interface Winner {
  readonly site: Site;
  readonly placement: Placement;
  readonly box: Envelope;
  readonly rounds: number;
}

type Finding = "free" | "doubtful" | "taken";

/** A step from one label to another takes a round for each such share of the horizon that it goes outward. */
const ROUNDS = 16;
const LEAST_ROUNDS_A_STEP = 2;

export function settleTile(
  offers: readonly Offer[],
  obstacles: Obstacles,
  stage: Stage,
  horizon: BufferSize,
): Placement[] {
  const neighbourhood = new Neighbourhood(offers, obstacles, stage);
  const court = new Court(neighbourhood, horizon, stage);
  const sites = neighbourhood.sitesNear(stage.frame, BLEED).sort(bySiteRank);
  const labels: Placement[] = [];
  for (const site of sites) {
    const { possible, isProved } = court.judge(site, ROUNDS);
    if (isProved) labels.push(possible[possible.length - 1]);
  }
  return labels;
}

class Court {
  private readonly neighbourhood: Neighbourhood;
  private readonly horizon: BufferSize;
  private readonly cases: Map<Site, Case> = new Map();
  private readonly winners: BoxGrid<Winner>;
  /** The rounds that the last finding took. */
  private spent: number = 0;

  constructor(neighbourhood: Neighbourhood, horizon: BufferSize, stage: Stage) {
    this.neighbourhood = neighbourhood;
    this.horizon = horizon;
    this.winners = new BoxGrid(stage.window);
  }

  /** More rounds only ever settle more, so what a rival proves of a site, the site's own verdict agrees with. */
  judge(site: Site, allowed: number): Verdict {
    const { box } = site;
    // A label that touches a tile may stick out of it by its own size, which therefore counts against the horizon.
    const rounds = Math.min(allowed, Math.max(0, ROUNDS - this.roundsFor(box[2] - box[0], box[3] - box[1])));
    let own = this.cases.get(site);
    if (!own) this.cases.set(site, (own = { rivals: undefined, placements: [], verdicts: [], final: undefined }));
    if (own.final && own.final.rounds <= rounds) return own.final;
    const known = own.verdicts[rounds];
    if (known) return known;

    const verdict = this.hear(site, own, rounds);
    if (verdict.possible.length > (verdict.isProved ? 1 : 0)) return (own.verdicts[rounds] = verdict);
    const placement = verdict.possible[0];
    if (placement && !own.final) this.winners.add({ site, placement, box: placement.box, rounds: verdict.rounds });
    return (own.final = verdict);
  }

  private hear(site: Site, own: Case, rounds: number): Verdict {
    const possible: Placement[] = [];
    let spent = 0;
    let isNeeded = true;
    if (site.after) {
      const first = rounds >= LEAST_ROUNDS_A_STEP ? this.judge(site.after, rounds - LEAST_ROUNDS_A_STEP) : undefined;
      spent = first ? first.rounds + LEAST_ROUNDS_A_STEP : rounds;
      if (first?.isProved) return { possible, isProved: false, rounds: spent };
      isNeeded = first?.possible.length === 0;
    }
    for (let index = 0; index < site.count; index++) {
      const placement = (own.placements[index] ??= site.place(index) ?? false);
      if (!placement) continue;
      const finding = this.isLost(site, placement, rounds) ? "taken" : this.examine(site, own, placement, rounds);
      spent = Math.max(spent, this.spent);
      if (finding !== "taken") possible.push(placement);
      if (finding === "free") return { possible, isProved: isNeeded, rounds: spent };
    }
    return { possible, isProved: false, rounds: spent };
  }

  /** A short cut to what `examine` would find. It spares most labels in a crowd the search for their rivals. */
  private isLost(site: Site, placement: Placement, rounds: number): boolean {
    const { options, extent } = site.offer.labeller;
    return this.winners.some(placement.box, Math.max(0, options.spaceAround, extent.apart), (winner) => {
      if (winner.site === site.after || bySiteRank(winner.site, site) >= 0 || !clash(placement, winner.placement))
        return false;
      this.spent = this.stepTo(winner.site, site) + winner.rounds;
      return this.spent <= rounds;
    });
  }

  private examine(site: Site, own: Case, placement: Placement, rounds: number): Finding {
    const rivals = (own.rivals ??= this.neighbourhood.rivalsOf(site).sort(bySiteRank));
    const clashes = (other: Placement): boolean => clash(placement, other);
    let finding: Finding = "free";
    let spent = 0;
    for (const rival of rivals) {
      if (rival === site.after || !mayClash(placement, rival)) continue;
      const step = this.stepTo(rival, site);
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
  private stepTo({ box: to }: Site, { box: from }: Site): number {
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
function clash(own: Placement, better: Placement): boolean {
  const { offer } = own.body;
  const { options, extent } = offer.labeller;
  if (areKin(offer, better.body.offer) && areNear(own.box, better.box, extent.apart)) return true;
  return areRivals(offer, better.body.offer) && collide(own, better, options.spaceAround);
}

/** Whether it may have to, wherever a rival goes. */
function mayClash(own: Placement, rival: Site): boolean {
  const { offer } = own.body;
  const { options, extent } = offer.labeller;
  const apart = areKin(offer, rival.offer) ? extent.apart : -Infinity;
  if (!areNear(rival.box, own.box, Math.max(apart, options.spaceAround))) return false;
  if (rival.after) return true;
  const only = rival.place(0);
  return only !== undefined && clash(own, only);
}
