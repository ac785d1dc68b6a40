import { InputError } from "../../core/base/errors.ts";
import { VersionConflict } from "../../core/storage/storage.ts";
import { NO_STORE, respond, type HttpHeaders, type HttpResponse } from "./messages.ts";

/** A request that is turned down with a status of its own. */
export class HttpError extends InputError {
  readonly status: number;
  readonly headers: HttpHeaders;

  constructor(status: number, reason: string, headers: HttpHeaders = {}) {
    super(reason);
    this.status = status;
    this.headers = headers;
  }
}

/** An error as a client may see it. */
export interface Failure {
  readonly status: number;
  readonly message: string;
  readonly headers: HttpHeaders;
  readonly error: unknown;
}

export const RETRY_SOON: HttpHeaders = { "retry-after": "1" };

/** The `file` of what a request brings along itself, such as a style. */
export const SLD_BODY_FILE: string = "SLD_BODY";

/** Only the log sees this status, which is nginx's for the same. */
export function clientGoneError(): HttpError {
  return new HttpError(499, "the client went away");
}

export function failureOf(error: unknown, requestId: string): Failure {
  const { status, message, headers } = explain(error, requestId);
  return { status, message, headers: { ...headers, "cache-control": NO_STORE }, error };
}

export function respondWithFailure({ status, message, headers, error }: Failure): HttpResponse {
  return { ...respond("text/plain", `${message}\n`, headers), status, error };
}

function explain(error: unknown, requestId: string): { status: number; message: string; headers?: HttpHeaders } {
  if (error instanceof HttpError) return error;
  if (error instanceof InputError) return { status: statusOf(error), message: error.message };
  if (error instanceof VersionConflict) return { status: 503, message: error.message, headers: RETRY_SOON };
  // Only the words of an `InputError` are known to be free of secrets and of paths on the machine.
  return { status: 500, message: `the service failed: its log has the cause, under request ${requestId}` };
}

/** A fault in the workspace is the server's, even a missing file: clients take a 404 for an empty tile. */
function statusOf({ file, fault }: InputError): number {
  if (file !== undefined && file !== SLD_BODY_FILE) return 500;
  return fault === "missing" && file === undefined ? 404 : 400;
}
