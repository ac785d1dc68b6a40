// The errors of WMS and WMTS requests. Each service formats them as its own XML exception report.
import { HttpError } from "../failure.ts";

export type ExceptionCode =
  // OWS Common
  | "MissingParameterValue"
  | "InvalidParameterValue"
  | "OperationNotSupported"
  | "VersionNegotiationFailed"
  // WMS
  | "InvalidFormat"
  | "InvalidCRS"
  | "LayerNotDefined"
  | "StyleNotDefined"
  | "InvalidPoint"
  // WMTS
  | "TileOutOfRange"
  | "PointIJOutOfRange";

/** An error in a request for which the OGC standards define an exception code. */
export class OgcException extends HttpError {
  readonly code: ExceptionCode;
  /** The name of the parameter that is wrong. */
  readonly locator: string;

  constructor(code: ExceptionCode, locator: string, reason: string, status: number = 400) {
    super(status, reason);
    this.code = code;
    this.locator = locator;
  }
}

const QUOTED_CHARACTERS = 100;

/** Quotes a client's text for an error message, and shortens it if it is long. */
export function quoted(text: string): string {
  return `"${text.length > QUOTED_CHARACTERS ? `${text.slice(0, QUOTED_CHARACTERS)}…` : text}"`;
}

export function invalid(name: string, value: string, expected: string): OgcException {
  return new OgcException("InvalidParameterValue", name, `${name} must be ${expected}, not ${quoted(value)}`);
}
