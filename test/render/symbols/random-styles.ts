// Generates random symbolizers for the seam tests and the pixel hashes. They read the columns `size` (pixels),
// `turn` (degrees) and `kind`.
import * as s from "./pixel-maps.ts";

export const FILES = {
  "styles/a.svg": s.svg('<path d="M10 1 19 19H1Z" fill="param(fill) #2a9d8f" stroke="#000"/>'),
  "styles/b.svg": s.svg('<circle cx="20" cy="10" r="9" fill="#f80"/>', 'width="40" height="20"'),
  "styles/flag.png": s.flag(),
};

const MARKS = ["circle", "square", "star", "triangle", "x", "shape://times", "shape://oarrow", "extshape://arrow?hr=3"];

const colour = (random) => `#${random.integer(0x100000, 0xffffff).toString(16)}`;
const opacity = (random) => random.pick([1, 1, 0.5]);
const maybe = (random, text) => (random() < 0.4 ? text : "");

function stroke(random, most) {
  return s.stroke(colour(random), random.pick([0.4, 1, random.between(1, most)]), {
    opacity: opacity(random),
    linecap: random.pick(["butt", "round", "square"]),
    linejoin: random.pick(["mitre", "round", "bevel"]),
    ...(random() < 0.5 && dashes(random)),
  });
}

function dashes(random) {
  const lengths = Array.from({ length: random.integer(1, 4) }, () => random.between(2, 30).toFixed(1));
  return { dasharray: lengths.join(" "), dashoffset: random.between(0, 20) };
}

function symbol(random) {
  if (random() < 0.3) return s.external(random.pick(["a.svg", "${kind}.svg", "flag.png"]));
  const name = random.pick([...MARKS, "windbarbs://default(${turn / 4})[kn]"]);
  return s.mark(name, s.fill(colour(random), opacity(random)), stroke(random, 4));
}

function graphic(random, size) {
  return s.graphic(
    symbol(random),
    size,
    maybe(random, s.rotation(random.pick([random.between(0, 360), s.column("turn")]))),
    maybe(random, s.anchor(random(), random())),
    maybe(random, s.displacement(random.between(-40, 40), random.between(-40, 40))),
  );
}

function maybeOffset(random) {
  return maybe(random, s.offset(random.pick([random.between(-25, 25), s.column("size")])));
}

function pattern(random) {
  return s.graphicFill(s.graphic(symbol(random), random.between(5, 40), maybe(random, s.rotation(30))));
}

const WAVE = "wkt://LINESTRING(0 0, 0.5 0.5, 1.5 -0.5, 2 0)";
const PLACEMENTS = ["firstPoint", "lastPoint", "centralPoint", "points"];

/** The stored pixel hashes are keyed by these names. "draped marks" tests `markAlongLine`. */
export const SYMBOLIZERS = {
  marks: (random) => s.point(graphic(random, random.between(4, 60))),
  "large marks": (random) => s.point(graphic(random, random.between(100, 1200))),
  "sizes from the data": (random) => s.point(graphic(random, s.column("size"))),
  "sizes on the ground": (random) => s.inMetres(s.point(graphic(random, `${random.between(1e4, 1e5)}`))),
  "strokes and dashes": (random) => s.line(stroke(random, 30)),
  "widths from the data": (random) => s.line(s.stroke(colour(random), s.column("size"), { opacity: 0.5 })),
  offsets: (random) => s.line(stroke(random, 8), s.offset(random.between(-25, 25))),
  "graphic strokes": (random) =>
    s.line(
      s.graphicStroke(graphic(random, random.between(8, 30)), random() < 0.5 ? dashes(random) : {}),
      maybeOffset(random),
    ),
  "placed graphics": (random) =>
    s.line(s.graphicStroke(graphic(random, 30)), s.options({ placement: random.pick(PLACEMENTS) })),
  "draped marks": (random) =>
    s.line(
      s.graphicStroke(s.graphic(s.mark(WAVE, s.stroke("#000", 2)), random.between(6, 20))),
      s.options({ markAlongLine: true }),
    ),
  "moved polygons": (random) =>
    s.polygon(
      s.fill(colour(random), 0.5),
      stroke(random, 10),
      maybeOffset(random),
      s.displacement(random.between(-30, 30), 12),
    ),
  patterns: (random) => s.polygon(pattern(random), s.options({ "graphic-margin": `${random.integer(0, 9)} 3` })),
  "random fills": (random) => s.polygon(pattern(random), s.options({ random: "grid", "random-tile-size": 90 })),
  blends: (random) => s.polygon(s.fill(colour(random)), stroke(random, 10), s.options({ composite: "multiply, 0.8" })),
};
