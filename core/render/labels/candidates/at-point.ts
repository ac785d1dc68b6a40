// Candidates for a label at a point. The first is where the PointPlacement puts the label. With `maxDisplacement`, more
// follow on ever wider circles around the point, in up to eight directions.
import { unionOfEnvelopes, type Envelope } from "../../../geometry/envelope.ts";
import { fixedAnchor, straightCandidate, type Anchor, type Candidate } from "./anchor.ts";
import { rotatedBox, type ShapedLabel } from "./shaped-label.ts";

/** A direction in eighths of a turn anticlockwise from east, and the anchor point to try in it. */
type Move = readonly [eighths: number, anchorX: number, anchorY: number];

// GeoServer tries these anchor points in each direction: the FREE ones by default, the DIRECTED ones with
// `displacementMode`.
const RIGHTWARD = [
  [0, 0.5],
  [0, 0],
  [0, 1],
];
const LEFTWARD = [
  [1, 0.5],
  [1, 0],
  [1, 1],
];
const VERTICAL = [
  [0.5, 0.5],
  [0, 0.5],
  [1, 0.5],
];
const FREE_ANCHOR_POINTS = [RIGHTWARD, RIGHTWARD, VERTICAL, LEFTWARD, LEFTWARD, LEFTWARD, VERTICAL, RIGHTWARD];
const CENTRE = [0.5, 0.5];
const DIRECTED_ANCHOR_POINTS = [
  [CENTRE, [0, 0.5]],
  [
    [0, 0],
    [0, 0.5],
  ],
  [CENTRE, [0.5, 0]],
  [
    [1, 0],
    [1, 0.5],
  ],
  [CENTRE, [1, 0.5]],
  [
    [1, 1],
    [1, 0.5],
  ],
  [CENTRE, [0.5, 1]],
  [
    [0, 1],
    [0, 0.5],
  ],
];
/** A tile tries only one anchor point in each direction: the one that puts the whole label on that side. */
const OUTWARD_ANCHOR_POINTS = [[[0, 0.5]], [[0, 0]], [[0.5, 0]], [[1, 0]], [[1, 0.5]], [[1, 1]], [[0.5, 1]], [[0, 1]]];
/** The order of directions: that of the style's displacement first, then alternately to either side of it. */
const DIRECTION_OFFSETS = [0, 1, -1, 2, -2, 3, -3, 4];

/** The least distance between two circles, in style pixels. */
const MIN_STEP = 2;
/** A tile tries fewer circles, because each neighbouring tile has to repeat the work. */
const MAX_STEPS = { image: 24, tile: 3 };

/** Returns the style's `Rotation` in radians. */
export function rotationOf({ request }: ShapedLabel): number {
  return ((request.labeller.rotation.at(request.feature) % 360) * Math.PI) / 180;
}

/**
 * Returns the candidate whose anchor point is displaced from (x, y) by (dx, dy), with y up. An anchor point runs from
 * (0, 0) at the bottom left of the text to (1, 1) at the top right.
 */
export function candidateAt(
  label: ShapedLabel,
  x: number,
  y: number,
  angle: number,
  anchorX: number,
  anchorY: number,
  dx: number,
  dy: number,
): Candidate {
  const { width, top, height } = label.block;
  return straightCandidate(label, x, y, angle, dx - anchorX * width, -dy - top - (1 - anchorY) * height);
}

/** Returns the candidate that the `PointPlacement` describes. */
export function styledCandidate(label: ShapedLabel, x: number, y: number, angle: number): Candidate {
  const { labeller, feature } = label.request;
  const { anchorX, anchorY, dx, dy } = labeller;
  return candidateAt(label, x, y, angle, anchorX.at(feature), anchorY.at(feature), dx.at(feature), dy.at(feature));
}

/** Returns evenly spaced distances to try, starting at `minDistance`. */
export function displacementDistances(
  { request }: ShapedLabel,
  minDistance: number,
  maxDistance: number,
  isInTile: boolean,
): number[] {
  const step = Math.max(
    MIN_STEP * request.labeller.ratio,
    (maxDistance - minDistance) / MAX_STEPS[isInTile ? "tile" : "image"],
  );
  return Array.from(
    { length: Math.max(0, Math.floor((maxDistance - minDistance) / step + 1e-9) + 1) },
    (_, index) => minDistance + index * step,
  );
}

export function pointAnchor(label: ShapedLabel, x: number, y: number, order: number, isInTile: boolean): Anchor {
  const { labeller, feature } = label.request;
  const { options } = labeller;
  const maxDisplacement = isInTile ? options.maxDisplacementInTile : options.maxDisplacement;
  const angle = rotationOf(label);
  const first = styledCandidate(label, x, y, angle);
  if (maxDisplacement === 0) return fixedAnchor(first, order);

  const [dx, dy] = [labeller.dx.at(feature), labeller.dy.at(feature)];
  const radii = displacementDistances(label, Math.hypot(dx, dy), maxDisplacement, isInTile);
  const moves = movesOf(options.directions, Math.round((Math.atan2(dy, dx) / Math.PI) * 4), isInTile);
  const candidateByIndex = (index: number): Candidate => {
    if (index === 0) return first;
    const radius = radii[Math.floor((index - 1) / moves.length)];
    const [eighths, anchorX, anchorY] = moves[(index - 1) % moves.length];
    const direction = (eighths * Math.PI) / 4;
    return candidateAt(
      label,
      x,
      y,
      angle,
      anchorX,
      anchorY,
      radius * Math.cos(direction),
      radius * Math.sin(direction),
    );
  };
  const { width, top, height } = label.block;
  const [left, upper, right, lower] = label.box;
  const around: Envelope = [
    left - width - maxDisplacement,
    upper - top - height - maxDisplacement,
    right + maxDisplacement,
    lower - top + maxDisplacement,
  ];
  const box = unionOfEnvelopes(first.box, rotatedBox(around, x, y, Math.cos(angle), Math.sin(angle)));
  return { request: label.request, order, box, count: 1 + radii.length * moves.length, candidate: candidateByIndex };
}

const knownMoves = new Map<string, Move[]>();

function movesOf(directions: readonly number[], styledDirection: number, isInTile: boolean): Move[] {
  const key = `${directions} ${styledDirection} ${isInTile}`;
  const anchorPoints = isInTile
    ? OUTWARD_ANCHOR_POINTS
    : directions.length > 0
      ? DIRECTED_ANCHOR_POINTS
      : FREE_ANCHOR_POINTS;
  const tried =
    directions.length > 0 ? directions : DIRECTION_OFFSETS.map((offset) => (styledDirection + offset + 16) % 8);
  const moves =
    knownMoves.get(key) ?? tried.flatMap((eighths) => anchorPoints[eighths].map(([x, y]): Move => [eighths, x, y]));
  knownMoves.set(key, moves);
  return moves;
}
