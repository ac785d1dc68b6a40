// Geometries, coordinate systems and filters, for code that reads them from a request or writes them in an answer.
export { WORLD } from "../crs/datum.ts";
export { couldBeDegrees, resolveCrs } from "../crs/lookup.ts";
export { codeOf, impliesAuthorityAxisOrder } from "../crs/names.ts";
export { createTransform, transformEnvelope, transformGeometry } from "../crs/transform.ts";
export { parseColour } from "../filter/colour.ts";
export { parseEcql } from "../filter/ecql.ts";
export type { Expression } from "../filter/expression.ts";
export { findColumn, isGeometryName, requireColumn } from "../filter/names.ts";
export { parseOgcFilter } from "../filter/ogc/parse.ts";
export { rectangleOf } from "../geometry/build.ts";
export {
  emptyEnvelope,
  envelopeOf,
  envelopesIntersect,
  growEnvelope,
  isEmptyEnvelope,
  unionOfEnvelopes,
  type Envelope,
} from "../geometry/envelope.ts";
export { fromGeoJson, toGeoJson } from "../geometry/geojson.ts";
export { simpleParts, type Geometry, type Polygon } from "../geometry/geometry.ts";
export { vertexCount } from "../geometry/measures.ts";
export { formatWkt } from "../geometry/wkt.ts";
export { geoJsonFeature, propertyValue } from "../sources/query/geojson.ts";
