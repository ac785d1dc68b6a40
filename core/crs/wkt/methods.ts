// Translates WKT's names of projection methods and parameters into PROJ's.
import { InputError } from "../../base/errors.ts";
import { parseParameters } from "../definition.ts";

/** Inverts lists of names, spelt as `normalizedName` returns them, into a map from each name to its list's key. */
function byName(lists: Record<string, string>): ReadonlyMap<string, string> {
  return new Map(Object.entries(lists).flatMap(([value, names]) => names.split(/\s+/).map((name) => [name, value])));
}

/** The names that EPSG, GDAL and ESRI give to each method. */
const METHODS = byName({
  tmerc: "transversemercator gausskruger transversemercatorcomplex gaussboaga",
  "tmerc axis=wsu": "transversemercatorsouthorientated",
  lcc: `lambertconformalconic lambertconformalconic1sp lambertconformalconic2sp lambertconicconformal1sp
    lambertconicconformal2sp lambertconicconformal2spmichigan lambertconicconformal2spbelgium
    lambertconformalconic2spbelgium`,
  merc: "mercator mercator1sp mercator2sp mercatorvarianta mercatorvariantb",
  webmerc: "popularvisualisationpseudomercator mercatorauxiliarysphere",
  aea: "albers albersconicequalarea albersequalarea",
  laea: "lambertazimuthalequalarea lambertazimuthalequalareaspherical",
  stere: "stereographic",
  "stere polar": `polarstereographic polarstereographicvarianta polarstereographicvariantb stereographicnorthpole
    stereographicsouthpole`,
  sterea: "obliquestereographic doublestereographic",
  omerc:
    "hotineobliquemercatorazimuthcenter hotineobliquemercatorvariantb rectifiedskeworthomorphiccenter obliquemercator",
  "omerc no_uoff": `hotineobliquemercator hotineobliquemercatorvarianta hotineobliquemercatorazimuthnaturalorigin
    rectifiedskeworthomorphicnaturalorigin`,
  somerc: "swissobliquecylindrical swissobliquemercator",
  cass: "cassini cassinisoldner",
  "cass hyperbolic": "hyperboliccassinisoldner",
  poly: "polyconic americanpolyconic",
  eqc: "equirectangular equidistantcylindrical equidistantcylindricalspherical equidistantcylindricalellipsoidal platecarree",
  cea: "cylindricalequalarea lambertcylindricalequalarea lambertcylindricalequalareaspherical",
  "cea lat_ts=30": "behrmann",
  eqdc: "equidistantconic",
  aeqd: "azimuthalequidistant modifiedazimuthalequidistant",
  krovak: "krovak krovaknorthorientated",
  nzmg: "newzealandmapgrid",
  labrd: "labordeobliquemercator",
  col_urban: "colombiaurban igacplanocartesiano",
  gstmerc: "gaussschreibertransversemercator",
  geos: "geostationarysatellite geostationarysatellitesweepy",
  "geos sweep=x": "geostationarysatellitesweepx",
  ortho: "orthographic",
  gnom: "gnomonic",
  robin: "robinson",
  eqearth: "equalearth",
  moll: "mollweide",
  sinu: "sinusoidal",
  "mill R_A": "millercylindrical",
  eck6: "eckertvi",
  "vandg R_A": "vandergrinten vandergrinteni",
  bonne: "bonne",
});

/** The WKT names of each PROJ parameter. Those under `idle` are accepted and have no effect. */
const PARAMETERS = byName({
  lat_0: `latitudeoforigin latitudeofcenter latitudeofnaturalorigin latitudeoffalseorigin latitudeofprojectioncentre
    centralparallel`,
  lon_0: `centralmeridian longitudeofcenter longitudeoforigin longitudeofnaturalorigin longitudeoffalseorigin
    longitudeofprojectioncentre`,
  lat_1: "standardparallel1 latitudeof1ststandardparallel latitudeofstandardparallel",
  lat_2: "standardparallel2 latitudeof2ndstandardparallel",
  k_0: `scalefactor scalefactoratnaturalorigin scalefactoroninitialline scalefactoratprojectioncentre
    scalefactoronpseudostandardparallel ellipsoidscalingfactor`,
  x_0: "falseeasting eastingatfalseorigin eastingatprojectioncentre",
  y_0: "falsenorthing northingatfalseorigin northingatprojectioncentre",
  alpha: "azimuth azimuthofinitialline azimuthatprojectioncentre colatitudeofconeaxis",
  gamma: "rectifiedgridangle anglefromrectifiedtoskewgrid xyplanerotation",
  h: "height satelliteheight projectionplaneoriginheight",
  x_scale: "xscale",
  idle: "pseudostandardparallel1 latitudeofpseudostandardparallel yscale auxiliaryspheretype option semimajor semiminor",
});

export function parameterKey(normalized: string, name: string): string {
  const key = PARAMETERS.get(normalized);
  if (key === undefined) throw new InputError(`its parameter "${name.slice(0, 60)}" is not supported`);
  return key;
}

/** Returns PROJ's parameters for a WKT method. `values` are in degrees and metres, and the map is modified. */
export function parametersOfMethod(normalized: string, name: string, values: Map<string, number>): Map<string, string> {
  const method = METHODS.get(normalized);
  if (method === undefined) throw new InputError(`its projection, "${name.slice(0, 60)}", is not supported`);
  const parameters = parseParameters(`proj=${method}`);
  const proj = parameters.get("proj") ?? "";
  const rename = (from: string, to: string): void => {
    const value = values.get(from);
    if (value !== undefined) values.set(to, value);
    values.delete(from);
  };

  if (["merc", "eqc", "cea"].includes(proj)) rename("lat_1", "lat_ts");
  if (proj === "col_urban") rename("h", "h_0");
  if (proj === "labrd") rename("alpha", "azi");
  if (proj === "lcc" && !values.has("lat_1")) values.set("lat_1", values.get("lat_0") ?? 0);
  if (proj === "krovak" && values.get("x_scale") === 1) parameters.set("axis", "swu");
  if (proj === "tmerc" && values.get("k_0") === -1) {
    values.set("k_0", 1);
    parameters.set("axis", "wsu");
  }
  if (proj === "omerc" && Math.abs((values.get("alpha") ?? 0) - 90) < 1e-9 && !parameters.has("no_uoff")) {
    if (Math.abs((values.get("gamma") ?? 90) - 90) < 1e-9) parameters.set("proj", "somerc");
  }
  if (parameters.get("proj") === "omerc") rename("lon_0", "lonc");
  if (parameters.delete("polar")) {
    // WKT 1 calls the latitude of true scale the origin, though the origin is the pole.
    const latitude = values.get("lat_1") ?? values.get("lat_0") ?? 90;
    values.delete("lat_1");
    values.set("lat_0", latitude < 0 ? -90 : 90);
    if (Math.abs(latitude) < 90 - 1e-9) values.set("lat_ts", latitude);
  }
  for (const [key, value] of values) parameters.set(key, String(value));
  return parameters;
}
