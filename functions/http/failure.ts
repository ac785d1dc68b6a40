// Turns a thrown error into an HTTP status and a message that is safe to show to a client.
import { InputError, VersionConflict } from "../../core/api/base.ts";
import { NO_STORE, respond, type HttpHeaders, type HttpResponse } from "./messages.ts";

/** An error that carries its own HTTP status and headers. */
export class HttpError extends InputError {
  readonly status: number;
  readonly headers: HttpHeaders;

  constructor(status: number, reason: string, headers: HttpHeaders = {}) {
    super(reason);
    this.status = status;
    this.headers = headers;
  }
}

/** An error as a client may see it. The original `error` is for the log. */
export interface Failure {
  readonly status: number;
  readonly message: string;
  readonly headers: HttpHeaders;
  readonly error: unknown;
}

export const RETRY_SOON: HttpHeaders = { "retry-after": "1" };

/** The `file` of an error in a style that came with the request, and not from the workspace. */
export const SLD_BODY_FILE: string = "SLD_BODY";

/** Only the log sees the status 499, which is nginx's code for a client that closed the connection. */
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
  // Only the message of an `InputError` is known to be free of secrets and of local paths.
  return { status: 500, message: `the service failed: its log has the cause, under request ${requestId}` };
}

/** An error in a workspace file is a 500, even if the file is missing, because clients take a 404 for an empty tile. */
function statusOf({ file, fault }: InputError): number {
  if (file !== undefined && file !== SLD_BODY_FILE) return 500;
  return fault === "missing" && file === undefined ? 404 : 400;
}
