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

/** A fault in a request that the standards have a code for. */
export class OgcException extends HttpError {
  readonly code: ExceptionCode;
  /** The parameter at fault. */
  readonly locator: string;

  constructor(code: ExceptionCode, locator: string, reason: string, status: number = 400) {
    super(status, reason);
    this.code = code;
    this.locator = locator;
  }
}

const QUOTED_CHARACTERS = 100;

/** A client's text, for a message. */
export function quoted(text: string): string {
  return `"${text.length > QUOTED_CHARACTERS ? `${text.slice(0, QUOTED_CHARACTERS)}…` : text}"`;
}

export function invalid(name: string, value: string, expected: string): OgcException {
  return new OgcException("InvalidParameterValue", name, `${name} must be ${expected}, not ${quoted(value)}`);
}
