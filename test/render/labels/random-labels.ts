// Generates random label styles, and data so dense that their labels collide.
import * as s from "./labelled.ts";

const NAMES = [
  "I",
  "Ås",
  "Vaduz",
  "Triesenberg",
  "Rue de l'Église",
  "Hồ Chí Minh",
  "תל אביב 12",
  "القاهرة",
  "Z\u0351\u036b\u0343a\u0334\u0356lgo",
  "Upper\nLower",
  "Saint-Rémy-en-Bouzemont-Saint-Genest-et-Isson",
  "Llanfairpwllgwyngyllgogerychwyrndrobwllllantysiliogogogoch and all the other villages of the same parish",
];

const sometimes = (random, share, part) => (random() < share ? part : "");
const some = (random, share, values) => Object.fromEntries(Object.entries(values).filter(() => random() < share));
const orColumn = (random, value, name) => (random() < 0.2 ? s.column(name) : value);

function shield(random) {
  const mark = s.mark(random.pick(["square", "circle"]), s.fill("#ffd700"), s.stroke("#000000"));
  const options = some(random, 0.5, {
    "graphic-resize": random.pick(["stretch", "proportional"]),
    "graphic-margin": random.pick(["2", "1 8", "0 12 6 0"]),
    graphicPlacement: "independent",
  });
  return s.graphic(mark, orColumn(random, random.integer(6, 40), "size")) + s.options(options);
}

function pointPlacement(random) {
  const shift = () => orColumn(random, random.pick([0, 5, -12, 70]), "shift");
  return s.atPoint(
    sometimes(random, 0.7, s.anchor(random.pick([0, 0.5, 1, -0.3]), random.pick([0, 0.5, 1]))),
    sometimes(random, 0.5, s.displacement(shift(), shift())),
    sometimes(random, 0.25, s.rotation(random.pick([90, -30, s.column("turn")]))),
  );
}

function linePlacement(random) {
  const gaps = `<IsRepeated>true</IsRepeated><Gap>${random.integer(10, 200)}</Gap>`;
  return s.onLine(
    sometimes(random, 0.4, s.offset(orColumn(random, random.pick([8, -25]), "shift"))),
    sometimes(random, 0.2, gaps + sometimes(random, 0.5, "<InitialGap>20</InitialGap>")),
    sometimes(random, 0.1, "<IsAligned>false</IsAligned>"),
  );
}

function anyOptions(random) {
  return some(random, 0.15, {
    autoWrap: random.pick([30, 90]),
    charSpacing: random.pick([3, -0.5]),
    wordSpacing: 9,
    maxDisplacement: random.pick([8, 40, 120]),
    displacementMode: "N, SE",
    spaceAround: random.pick([2, 25]),
    underlineText: true,
    group: true,
    labelAllGroup: true,
    partials: true,
    maxLines: random.pick([1, 6]),
  });
}

const lineOptions = (random) =>
  some(random, 0.35, {
    repeat: random.pick([30, 150, 400]),
    allowOverruns: false,
    forceLeftToRight: false,
    maxAngleDelta: 60,
  });

/** Each function returns the geometry type of its data, and the placement and options of a TextSymbolizer. */
export const PLACEMENTS = {
  "labels at points": (random) => ["Point", pointPlacement(random), {}],
  "labels that move aside": (random) => ["Point", pointPlacement(random), { maxDisplacement: random.integer(5, 60) }],
  "straight labels on lines": (random) => [
    "LineString",
    random.pick([linePlacement, pointPlacement])(random),
    lineOptions(random),
  ],
  "labels that follow lines": (random) => [
    "LineString",
    linePlacement(random),
    { ...lineOptions(random), followLine: true },
  ],
  "grouped streets": (random) => [
    "LineString",
    linePlacement(random),
    { ...lineOptions(random), followLine: true, group: true },
  ],
  "labels in polygons": (random) => [
    "Polygon",
    pointPlacement(random),
    some(random, 0.4, {
      goodnessOfFit: random.pick([0, 0.3, 0.9]),
      polygonAlign: random.pick(["ortho", "mbr"]),
      fontShrinkSizeMin: 6,
    }),
  ],
  "labels round polygons": (random) => [
    "Polygon",
    linePlacement(random),
    { ...lineOptions(random), followLine: random() < 0.7 },
  ],
  "mixed geometries": (random) => ["mixed", random.pick([linePlacement, pointPlacement])(random), lineOptions(random)],
};

/** If `paint` is given, it is the only paint of the labels, and no option lets them overlap. */
export function labelStyle(random, kind, paint) {
  const [type, placement, own] = PLACEMENTS[kind](random);
  const lax = paint ? {} : some(random, 0.1, { conflictResolution: false, spaceAround: -3 });
  const symbolizer = s.named(
    s.font(
      orColumn(random, random.pick([8, 10, 13.5, 30]), "size"),
      some(random, 0.2, { weight: "bold", style: "italic" }),
    ),
    placement,
    paint ?? s.fill(s.column("colour")) + sometimes(random, 0.6, s.halo(random.pick([1, 2.5, 10]))),
    sometimes(random, paint ? 0 : 0.25, shield(random)),
    sometimes(random, 0.5, s.priority(s.column("rank"))),
    s.options({ ...anyOptions(random), ...lax, ...own }),
  );
  const made = sometimes(
    random,
    type === "Point" ? 0 : 0.1,
    `<Geometry>${s.call("centroid", s.column("geom"))}</Geometry>`,
  );
  return { type, symbolizer: symbolizer.replace("<Label>", `${made}<Label>`) };
}

export function obstacleStyle(random) {
  const obstacle = s.options({ labelObstacle: true });
  return random.pick([
    { type: "Point", symbolizer: s.point(s.graphic(s.mark("circle", s.fill("#808080")), s.column("size")), obstacle) },
    { type: "LineString", symbolizer: s.line(s.stroke("#808080", 3), obstacle) },
    { type: "Polygon", symbolizer: s.polygon(s.fill("#808080"), obstacle) },
  ]);
}

/** Returns a street as several lines that meet end to end. */
function street(random, [x, y]) {
  let heading = random.between(0, 7);
  const [stride, turn] = random.pick([
    [250, 1],
    [40, 0.5],
    [6, 0.1],
  ]);
  return Array.from({ length: random.integer(1, 4) }, () => {
    const start = [x, y];
    const rest = Array.from({ length: random.integer(1, stride < 10 ? 60 : 6) }, () => {
      heading += random.between(-turn, turn);
      const step = stride * random.between(0.1, 1);
      return [(x += step * Math.cos(heading)), (y += step * Math.sin(heading))];
    });
    return [start, ...rest];
  });
}

function ring(random, [x, y]) {
  const [count, radius, squash] = [random.pick([4, 9, 120]), random.pick([10, 50, 90, 300]), random.pick([1, 0.3, 2])];
  const corners = Array.from({ length: count }, (_, index) => {
    const [angle, length] = [(index / count) * 2 * Math.PI, radius * random.between(count > 9 ? 0.98 : 0.4, 1)];
    return [x + length * Math.cos(angle) * squash, y + length * Math.sin(angle)];
  });
  return [...corners, corners[0]];
}

function geometriesAt(random, type, spot, place) {
  if (type === "Point") return [{ type, coordinates: place(spot) }];
  if (type === "Polygon") return [{ type, coordinates: [ring(random, spot).map(place)] }];
  const pieces = street(random, spot).map((piece) => piece.map(place));
  return type === "LineString" ? pieces.map((coordinates) => ({ type, coordinates })) : [{ type, coordinates: pieces }];
}

/** Returns features in and far around a block of 512 pixels, densest at its centre. `place` converts pixels to their CRS. */
export function labelledFeatures(random, type, place, count = type === "Point" ? 400 : 100) {
  const coordinate = (spread) => 256 + spread * (random() - random());
  return Array.from({ length: count }, () => {
    const spread = random.pick([250, 600, 1400]);
    const own = type === "mixed" ? random.pick(["Point", "LineString", "MultiLineString", "Polygon"]) : type;
    const name = random.pick(NAMES) + random.pick(["", "", random.integer(1, 99)]);
    return geometriesAt(random, own, [coordinate(spread), coordinate(spread)], place).map((geometry) => ({
      type: "Feature",
      geometry,
      properties: {
        name,
        rank: random.integer(1, 4),
        size: random.integer(7, 22),
        shift: random.integer(-30, 30),
        turn: random.between(0, 360),
        colour: random.pick(["#000000", "#c00000", "#0000c0"]),
      },
    }));
  }).flat();
}
