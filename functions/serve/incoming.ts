// Turns Node's incoming HTTP messages into the application's plain requests.

import { randomUUID } from "node:crypto";
import type { IncomingMessage } from "node:http";
import { clientGoneError, HttpError } from "../http/failure.ts";
import { MAX_PARAMETER_BYTES, type HttpRequest } from "../http/messages.ts";

/** Returns the request without its body. Dot segments are not resolved, so that they cannot lead out of a folder. */
export function requestOf({ method = "GET", url = "/", headers }: IncomingMessage): HttpRequest {
  // RFC 9112, 3.2.2: a server must also accept an absolute URL as the request target.
  const [, path, query = ""] = /^(?:https?:\/\/[^/?]*)?([^?]*)(?:\?(.*))?$/is.exec(url) ?? [];
  const texts = Object.entries(headers).map(([name, value]) => [name, String(value)]);
  return { id: randomUUID(), method, path: path || "/", query, headers: Object.fromEntries(texts) };
}

export function readBody(incoming: IncomingMessage): Promise<string> {
  return new Promise((resolve, reject) => {
    const chunks: Buffer[] = [];
    let length = 0;
    // Past the limit the rest is read and dropped, or the client would see a connection reset instead of the 413.
    incoming.on("data", (chunk: Buffer) => {
      length += chunk.length;
      if (length <= MAX_PARAMETER_BYTES) chunks.push(chunk);
      else reject(new HttpError(413, `the parameters are over the limit of ${MAX_PARAMETER_BYTES} bytes`));
    });
    incoming.on("end", () => resolve(Buffer.concat(chunks).toString()));
    incoming.on("error", () => reject(clientGoneError()));
  });
}
