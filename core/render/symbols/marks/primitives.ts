// The lines, polygons and arcs that the built-in marks are made of. The arguments have y up, as in WKT, and the
// resulting contours have y down.
import { polyline, transformContours, type Contour } from "./outline.ts";

const DEGREE = Math.PI / 180;

function flipped(contour: Contour): Contour {
  return transformContours([contour], [1, 0, 0, -1, 0, 0])[0];
}

export function line(...xy: number[]): Contour {
  return flipped(polyline(xy));
}

export function polygon(...xy: number[]): Contour {
  return flipped(polyline(xy, true));
}

/** Builds a polygon that is symmetric about the y axis, from its right half. */
export function mirrored(...half: number[]): Contour {
  const other: number[] = [];
  for (let i = half.length - 2; i >= 0; i -= 2) {
    if (half[i] !== 0) other.push(-half[i], half[i + 1]);
  }
  return polygon(...half, ...other);
}

/** Builds a regular polygon or a star. The first corner points up, and the corners take the radii in turn. */
export function radial(corners: number, ...radii: number[]): Contour {
  const corner = (index: number): number[] => {
    const angle = (2 * Math.PI * index) / corners;
    const radius = radii[index % radii.length];
    return [radius * Math.sin(angle), radius * Math.cos(angle)];
  };
  return polygon(...Array.from({ length: corners }, (_, index) => corner(index)).flat());
}

/** Builds a plus sign one unit across, with arms of the given thickness. */
export function greekCross(thickness: number): Contour {
  const half = thickness / 2;
  return mirrored(half, 0.5, half, half, 0.5, half, 0.5, -half, half, -half, half, -0.5);
}

/** Builds a circular arc from cubic Bézier curves. The angles are in degrees, anticlockwise from east. */
export function arc(from: number, to: number, radius: number = 0.5): Contour {
  const pieces = Math.ceil((to - from) / 90);
  const sweep = ((to - from) / pieces) * DEGREE;
  const handle = (4 / 3) * Math.tan(sweep / 4);
  const along = (angle: number, tangent: number): number[] => [
    radius * (Math.cos(angle) - tangent * Math.sin(angle)),
    radius * (Math.sin(angle) + tangent * Math.cos(angle)),
  ];
  const segments = [along(from * DEGREE, 0)];
  for (let piece = 0; piece < pieces; piece++) {
    const start = from * DEGREE + piece * sweep;
    segments.push([...along(start, handle), ...along(start + sweep, -handle), ...along(start + sweep, 0)]);
  }
  return flipped({ segments, closed: false });
}

export function circle(radius: number = 0.5): Contour {
  const { segments } = arc(0, 360, radius);
  const last = [...segments[4].slice(0, 4), ...segments[0]];
  return { segments: [...segments.slice(0, 4), last], closed: true };
}

export function sector(from: number, to: number, radius: number = 0.5): Contour {
  return { segments: [[0, 0], ...arc(from, to, radius).segments, [0, 0]], closed: true };
}

/** Rotates contours clockwise about the origin. */
export function rotated(degrees: number, ...contours: Contour[]): Contour[] {
  const [cos, sin] = [Math.cos(degrees * DEGREE), Math.sin(degrees * DEGREE)];
  return transformContours(contours, [cos, sin, -sin, cos, 0, 0]);
}

export function shifted(x: number, ...contours: Contour[]): Contour[] {
  return transformContours(contours, [1, 0, 0, 1, x, 0]);
}
