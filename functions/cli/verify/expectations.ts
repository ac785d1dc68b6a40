// Assertions on a response. Each throws `CheckFailed` with the parts of the stack to look at.

import * as v from "valibot";
import type { ClientResponse } from "./client.ts";
import { excerpt, isFromService, unexpectedStatus } from "./diagnosis.ts";
import { CheckFailed } from "./outcomes.ts";

const PNG_START = Buffer.from("89504e470d0a1a0a0000000d49484452", "hex");

export function expectOk(response: ClientResponse): ClientResponse {
  if (response.status !== 200) throw unexpectedStatus(response);
  return response;
}

export function expectJson<Schema extends v.GenericSchema>(
  response: ClientResponse,
  schema: Schema,
): v.InferOutput<Schema> {
  const text = expectOk(response).body.toString();
  try {
    return v.parse(schema, JSON.parse(text));
  } catch {
    throw unexpectedContent(response, "the JSON that tilepress sends");
  }
}

/** Expects a PNG image of this width and height, in pixels. */
export function expectPng(response: ClientResponse, width: number, height: number = width): void {
  const { request, headers, body } = expectOk(response);
  const isPng = body.length >= PNG_START.length + 8 && PNG_START.equals(body.subarray(0, PNG_START.length));
  if (!isPng || headers["content-type"] !== "image/png") throw unexpectedContent(response, "a PNG image");
  const size = `${body.readUInt32BE(PNG_START.length)}x${body.readUInt32BE(PNG_START.length + 4)}`;
  if (size === `${width}x${height}`) return;
  throw new CheckFailed(`${request} gave ${size} pixels, not ${width}x${height}`, ["behaviour", "tile-function"]);
}

/** Expects a URL that was found in a document to lead back to the address that was requested. */
export function expectOwnUrl({ request }: ClientResponse, given: string, own: string): void {
  if (given.toLowerCase().startsWith(`${own.toLowerCase()}/`)) return;
  const message = `${request} sends clients to ${excerpt(given)}, not to ${own}`;
  throw new CheckFailed(message, ["cloudfront-function", "public-url", "behaviour"]);
}

export function unexpectedContent(response: ClientResponse, expected: string): CheckFailed {
  const type = excerpt(response.headers["content-type"] ?? "no type");
  const message = `${response.request} gave ${response.body.length} bytes (${type}) that are not ${expected}`;
  return new CheckFailed(message, isFromService(response) ? ["tile-function", "behaviour"] : ["behaviour", "domain"]);
}
