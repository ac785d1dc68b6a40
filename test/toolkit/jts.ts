import GeometryFactory from "jsts/org/locationtech/jts/geom/GeometryFactory.js";
import GeoJSONReader from "jsts/org/locationtech/jts/io/GeoJSONReader.js";
import IsValidOp from "jsts/org/locationtech/jts/operation/valid/IsValidOp.js";

const reader = new GeoJSONReader(new GeometryFactory());

export const jts = (geometry) => reader.read(geometry);

/** Returns the reason why a GeoJSON geometry is invalid, or undefined if it is valid. */
export const faultOf = (geometry) => new IsValidOp(jts(geometry)).getValidationError()?.toString();

export const areaOf = (geometry) => (geometry ? jts(geometry).getArea() : 0);
