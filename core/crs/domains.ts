// The supported projections, and the part of the globe on which each one's formulas are usable. Geometry is clipped to
// this domain before it is projected.
import { WORLD } from "./datum.ts";
import type { Domain } from "./definition.ts";
import { MERCATOR_DOMAIN } from "./projection.ts";

/** The parameters of a projection that its domain depends on. */
export interface DomainParameters {
  /** The latitude of the origin. */
  readonly latitude: number;
  /** The mean of the standard parallels. */
  readonly parallel: number;
  /** The height of a geostationary satellite, in Earth radii. */
  readonly height: number;
}

/**
 * In transverse Mercator, the two points on the equator 90° from the central meridian are at infinity. The map
 * continues over the poles.
 */
const TRANSVERSE: Domain = {
  lobes: [
    [-70, -90, 70, 90],
    [-180, 20, -70, 90],
    [70, 20, 180, 90],
    [-180, -90, -70, -20],
    [70, -90, 180, -20],
  ],
};

const cylinder = (): Domain => ({ lobes: [WORLD] });
const wholeWorld = (): Domain => ({ lobes: [WORLD], hasEdges: true });

function azimuthal(latitude: number, radius: number): Domain {
  if (latitude > 90 - 1e-8) return { lobes: [[-180, 90 - radius, 180, 90]] };
  if (latitude < 1e-8 - 90) return { lobes: [[-180, -90, 180, radius - 90]] };
  return { lobes: [WORLD], horizon: { latitude, radius } };
}

/** The domain of formulas that hold only within `across` degrees of longitude and `up` of latitude from the origin. */
function regional(across: number, up: number): (aspect: DomainParameters) => Domain {
  return ({ latitude }) => ({ lobes: [[-across, Math.max(-89, latitude - up), across, Math.min(89, latitude + up)]] });
}

/** The pole away from the cone's apex is at infinity. */
function conformalCone({ parallel }: DomainParameters): Domain {
  return { lobes: [parallel < 0 ? [-180, -90, 180, 60] : [-180, -60, 180, 90]], hasEdges: true };
}

/** Returns the angular radius of what a satellite sees, less 0.25° because an ellipsoid's horizon can be nearer. */
function horizonFrom(height: number): number {
  return (Math.acos(1 / (1 + height)) * 180) / Math.PI - 0.25;
}

export const CYLINDRICAL: ReadonlySet<string> = new Set(["merc", "eqc", "cea", "mill"]);

/** The domain of every supported projection, by its name in PROJ. */
export const DOMAINS: ReadonlyMap<string, (aspect: DomainParameters) => Domain> = new Map(
  Object.entries<(aspect: DomainParameters) => Domain>({
    merc: () => MERCATOR_DOMAIN,
    eqc: cylinder,
    cea: cylinder,
    mill: cylinder,
    tmerc: () => TRANSVERSE,
    lcc: conformalCone,
    aea: wholeWorld,
    eqdc: wholeWorld,
    bonne: wholeWorld,
    robin: wholeWorld,
    eqearth: wholeWorld,
    moll: wholeWorld,
    sinu: wholeWorld,
    eck6: wholeWorld,
    vandg: wholeWorld,
    laea: ({ latitude }) => azimuthal(latitude, 179),
    aeqd: ({ latitude }) => azimuthal(latitude, 178),
    stere: ({ latitude }) => azimuthal(latitude, 150),
    sterea: ({ latitude }) => azimuthal(latitude, 90),
    ortho: ({ latitude }) => azimuthal(latitude, 89.9),
    gnom: ({ latitude }) => azimuthal(latitude, 80),
    geos: ({ height }) => azimuthal(0, horizonFrom(height)),
    poly: regional(60, 180),
    cass: regional(20, 180),
    omerc: regional(45, 40),
    somerc: regional(45, 40),
    gstmerc: regional(45, 40),
    krovak: () => ({ lobes: [[-25, 25, 15, 57]] }),
    labrd: regional(15, 20),
    nzmg: regional(12, 12),
    col_urban: regional(10, 10),
  }),
);
