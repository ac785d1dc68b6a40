// A coordinate operation between two CRSs has three steps: unproject from the source, shift to the target's datum and
// central meridian, and project. The steps are kept apart so that the renderer can clip in degrees between them.
import { growEnvelope, isEmptyEnvelope, type Envelope } from "../geometry/envelope.ts";
import type { Crs } from "./crs.ts";
import { datumShift } from "./datum-shift.ts";
import type { MapProjection } from "./definition.ts";
import { unprojectBox } from "./project-box.ts";
import { definitionOf } from "./projection.ts";
import { sampleEnvelope } from "./sampling.ts";

export interface CoordinateOperation {
  readonly source: MapProjection;
  readonly target: MapProjection;
  /** Converts a point in place from the source projection's degrees to the target's. Longitudes are not wrapped. */
  toTargetDegrees(place: Float64Array): void;
  /** Converts a box in the source CRS to a box in the target projection's degrees. */
  boxInTargetDegrees(box: Readonly<Envelope>): Envelope;
}

export function operationBetween(from: Crs, to: Crs): CoordinateOperation {
  const { projection: source, datum } = definitionOf(from);
  const { projection: target, datum: targetDatum } = definitionOf(to);
  const shift = datumShift(datum, targetDatum);

  function toTargetDegrees(place: Float64Array): void {
    place[0] += source.centralMeridian;
    shift?.(place);
    place[0] -= target.centralMeridian;
  }

  return {
    source,
    target,
    toTargetDegrees,
    boxInTargetDegrees(box) {
      const degrees = unprojectBox(source, box);
      if (isEmptyEnvelope(degrees)) return degrees;
      const shifted = sampleEnvelope(degrees, 0, (longitude, latitude, out) => {
        out[0] = longitude;
        out[1] = latitude;
        toTargetDegrees(out);
        return true;
      });
      // The shift varies over the box, by far less than a thousandth of its size.
      const slack = Math.min(0.02, Math.max(degrees[2] - degrees[0], degrees[3] - degrees[1]) / 1000);
      return shift ? growEnvelope(shifted, slack) : shifted;
    },
  };
}
