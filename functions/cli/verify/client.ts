// The HTTP client of `tilepress verify`. It sends each path exactly as given, which `fetch` would not, and follows no
// redirect. Each request has a new connection, so that one failure cannot cause the next.

import { request as requestHttp, type IncomingMessage } from "node:http";
import { request as requestHttps } from "node:https";
import { pipeline, type Readable } from "node:stream";
import { createBrotliDecompress, createGunzip } from "node:zlib";
import { messageOf } from "../../../core/api/base.ts";
import { CheckFailed, Unreachable } from "./outcomes.ts";

export interface RequestOptions {
  readonly method?: "GET" | "OPTIONS";
  readonly headers?: Readonly<Record<string, string>>;
  /** The download stops once this many bytes of the body have arrived. */
  readonly maxBytes?: number;
}

export interface ClientResponse {
  /** The method and the path, for messages. */
  readonly request: string;
  readonly path: string;
  readonly status: number;
  /** The names are lower case. */
  readonly headers: Readonly<Record<string, string | undefined>>;
  readonly body: Buffer;
}

const MAX_BYTES = 32 << 20;

export class Client {
  /** The service's address, without a final slash. */
  readonly url: string;
  /** Whether any response so far has come through CloudFront. */
  isBehindCloudFront: boolean = false;
  readonly #timeoutSeconds: number;
  #hasConnected = false;

  constructor(url: string, timeoutSeconds: number) {
    this.url = url;
    this.#timeoutSeconds = timeoutSeconds;
  }

  /** Resolves to the response whatever its status. Rejects with `CheckFailed` if no complete response arrives. */
  async send(path: string, options: RequestOptions = {}): Promise<ClientResponse> {
    const request = `${options.method ?? "GET"} ${path}`;
    const signal = AbortSignal.timeout(Math.ceil(this.#timeoutSeconds * 1000));
    try {
      const incoming = await this.#open(path, options, signal);
      const headers = Object.fromEntries(
        Object.entries(incoming.headers).map(([name, value]) => [name, String(value)]),
      );
      this.isBehindCloudFront ||=
        "x-amz-cf-id" in headers || /cloudfront/i.test(`${headers.via} ${headers["x-cache"]}`);
      const body = await readBody(incoming, options.maxBytes ?? MAX_BYTES);
      return { request, path, status: incoming.statusCode ?? 0, headers, body };
    } catch (error) {
      throw this.#explain(
        request,
        signal.aborted ? new Error(`no complete response within ${this.#timeoutSeconds} s`) : error,
      );
    }
  }

  #open(path: string, { method, headers }: RequestOptions, signal: AbortSignal): Promise<IncomingMessage> {
    const { protocol, pathname } = new URL(this.url);
    const isSecure = protocol === "https:";
    const settings = {
      method,
      path: pathname.replace(/\/$/, "") + path,
      // The common rules of AWS WAF block a request with no user agent.
      headers: { "user-agent": "tilepress-verify", "accept-encoding": "identity", ...headers },
      agent: false,
      signal,
    };
    return new Promise((resolve, reject) => {
      (isSecure ? requestHttps : requestHttp)(this.url, settings, resolve)
        .on("socket", (socket) =>
          socket.once(isSecure ? "secureConnect" : "connect", () => (this.#hasConnected = true)),
        )
        .on("error", reject)
        .end();
    });
  }

  #explain(request: string, error: unknown): CheckFailed {
    // When every address of a host refuses the connection, the error has a code but no message.
    const { code = "" } = Object(error) as { code?: string };
    const message = `${request}: ${messageOf(error).trim() || code}`;
    if (this.#hasConnected) return new CheckFailed(message, ["tile-function", "behaviour"]);
    if (/CERT|UNABLE_TO_VERIFY/.test(code)) return new Unreachable(message, ["certificate", "domain"]);
    if (!/^(EPROTO|ERR_SSL)/.test(code)) return new Unreachable(message, ["domain"]);
    // CloudFront aborts the handshake for a name that no distribution has. The reason is cut out of OpenSSL's message.
    const reason = /SSL routines:[^:]*:([^:]*)/.exec(message)?.[1] ?? code;
    return new Unreachable(`${request}: the TLS handshake failed (${reason})`, ["domain", "certificate"]);
  }
}

async function readBody(incoming: IncomingMessage, maxBytes: number): Promise<Buffer> {
  const encoding = incoming.headers["content-encoding"];
  const decoder = encoding === "gzip" ? createGunzip() : encoding === "br" ? createBrotliDecompress() : undefined;
  // The callback can ignore errors: any error of the pipeline also fails the decoder, and the loop below throws it.
  const stream: Readable = decoder ? pipeline(incoming, decoder, () => undefined) : incoming;
  const chunks: Buffer[] = [];
  let length = 0;
  for await (const chunk of stream as AsyncIterable<Buffer>) {
    chunks.push(chunk);
    length += chunk.length;
    if (length >= maxBytes) break;
  }
  return Buffer.concat(chunks);
}
