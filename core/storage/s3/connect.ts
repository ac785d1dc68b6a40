// Chooses how requests reach a bucket: directly (direct.ts) where that is possible, and otherwise through the AWS SDK.
// Once S3 rejects the address or the signature of a direct request, the SDK sends all later requests.

import { directRequests } from "./direct.ts";
import type { Requests } from "./requests.ts";
import { nameOf, statusOf } from "./retry.ts";

export function connect(bucket: string, endpoint: string | undefined): Requests {
  let direct = directRequests(bucket, endpoint);

  async function send<T>(request: (requests: Requests) => Promise<T>): Promise<T> {
    try {
      if (direct) return await request(direct);
    } catch (error) {
      if (!needsSdk(error)) throw error;
      direct = undefined;
    }
    return request((await import("./sdk.ts")).sdkRequests(endpoint));
  }

  return {
    get: (request, signal) => send((requests) => requests.get(request, signal)),
    head: (request) => send((requests) => requests.head(request)),
    put: (request, signal) => send((requests) => requests.put(request, signal)),
    list: (request) => send((requests) => requests.list(request)),
  };
}

/** The SDK follows a redirect to another region, and corrects for clock skew. */
function needsSdk(error: unknown): boolean {
  const status = statusOf(error);
  return status === 301 || status === 307 || status === 400 || (status === 403 && nameOf(error) !== "AccessDenied");
}
