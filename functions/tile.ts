// The Lambda handler for HTTP. It turns the events of a function URL into requests to the application in http/.

import type { APIGatewayProxyStructuredResultV2, Context, LambdaFunctionURLEvent } from "aws-lambda";
import { openDeployedStores } from "./aws/settings.ts";
import { createApp, type App } from "./http/app.ts";
import { abortAfter } from "./http/deadline.ts";
import type { HttpRequest } from "./http/messages.ts";
import { parsePublicUrl } from "./http/public-url.ts";
import { log } from "./log.ts";

/** Lambda's limit of 6 MB must hold the headers and the body in base64, which is a third longer. */
const MAX_BODY_BYTES = (6 * 1024 * 1024 * 3) / 4 - 8192;
/** This leaves time to stop drawing, log and respond before Lambda's time-out. */
const RESERVE_MS = 1000;

let app: App | undefined;

export async function handler(
  event: LambdaFunctionURLEvent,
  context?: Pick<Context, "awsRequestId" | "getRemainingTimeInMillis">,
): Promise<APIGatewayProxyStructuredResultV2> {
  const publicUrl = process.env.TILEPRESS_PUBLIC_URL;
  app ??= createApp({
    stores: openDeployedStores(),
    publicUrl: publicUrl ? parsePublicUrl(publicUrl) : undefined,
    maxBytes: MAX_BODY_BYTES,
    log,
  });
  const controller = new AbortController();
  const remaining = context?.getRemainingTimeInMillis?.();
  const cancelTimeout =
    remaining === undefined ? undefined : abortAfter(controller, Math.max(remaining - RESERVE_MS, remaining / 2));
  const { status, headers, body } = await app(requestOf(event, context?.awsRequestId), controller.signal);
  cancelTimeout?.();
  return { statusCode: status, headers, body: Buffer.from(body).toString("base64"), isBase64Encoded: true };
}

function requestOf(event: LambdaFunctionURLEvent, id: string = event.requestContext.requestId): HttpRequest {
  const { body, isBase64Encoded } = event;
  const headers = Object.entries(event.headers ?? {}).map(([name, value = ""]) => [name.toLowerCase(), value]);
  return {
    id,
    method: event.requestContext.http.method,
    path: event.rawPath,
    query: event.rawQueryString ?? "",
    // A function URL accepts only HTTPS.
    headers: { "x-forwarded-proto": "https", ...Object.fromEntries(headers) },
    body: body && isBase64Encoded ? Buffer.from(body, "base64").toString() : body,
  };
}
