// Approximates circular arcs by straight segments, for the formats that have curves.

/** The largest angle that one segment spans. The segment then lies within 0.03% of the radius from the arc. */
const MAX_SEGMENT_ANGLE = Math.PI / 64;

/** Replaces the arcs of a CircularString (start, middle, end, middle, end, …) with short straight segments. */
export function lineariseArcs(xy: Float64Array): Float64Array {
  if (xy.length < 6) return xy;
  const line = [xy[0], xy[1]];
  let at = 0;
  for (; at + 5 < xy.length; at += 4) addArc(line, xy.subarray(at, at + 6));
  // An even number of control points is malformed. The last point is kept anyway, so that a ring still closes.
  if (at + 3 < xy.length) line.push(xy[at + 2], xy[at + 3]);
  return Float64Array.from(line);
}

function addArc(line: number[], [x0, y0, x1, y1, x2, y2]: Float64Array): void {
  const [ax, ay, bx, by] = [x1 - x0, y1 - y0, x2 - x0, y2 - y0];
  const [toMiddle, toEnd] = [ax * ax + ay * ay, bx * bx + by * by];
  const cross = ax * by - ay * bx;
  const isCircle = toEnd === 0 && toMiddle > 0;
  if (!isCircle && !(Math.abs(cross) > 1e-9 * Math.sqrt(toMiddle * toEnd))) {
    line.push(x1, y1, x2, y2);
    return;
  }
  const centreX = x0 + (isCircle ? ax / 2 : (by * toMiddle - ay * toEnd) / (2 * cross));
  const centreY = y0 + (isCircle ? ay / 2 : (ax * toEnd - bx * toMiddle) / (2 * cross));
  const radius = Math.hypot(x0 - centreX, y0 - centreY);
  const direction = isCircle || cross > 0 ? 1 : -1;

  const sweepTo = (x: number, y: number): void => {
    const from = Math.atan2(line[line.length - 1] - centreY, line[line.length - 2] - centreX);
    let sweep = (Math.atan2(y - centreY, x - centreX) - from) * direction;
    if (sweep < 0) sweep += 2 * Math.PI;
    const segments = Math.ceil(sweep / MAX_SEGMENT_ANGLE - 1e-9);
    for (let segment = 1; segment < segments; segment++) {
      const angle = from + (direction * sweep * segment) / segments;
      line.push(centreX + radius * Math.cos(angle), centreY + radius * Math.sin(angle));
    }
    line.push(x, y);
  };
  sweepTo(x1, y1);
  sweepTo(x2, y2);
}
