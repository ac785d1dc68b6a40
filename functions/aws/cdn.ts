// Invalidates paths in a CloudFront distribution.

import type { JobContext } from "../../core/api/queue.ts";

const OVER_QUOTA = new Set(["TooManyInvalidationsInProgress", "Throttling", "ThrottlingException"]);

/**
 * Returns a function that invalidates every path under a prefix, or undefined if there is no distribution. A wildcard
 * is billed as one path however many tiles it covers, and unchanged tiles are fetched from the bucket again.
 */
export function invalidator(DistributionId: string | undefined): JobContext["invalidate"] {
  if (!DistributionId) return undefined;
  return async (prefix, CallerReference) => {
    const { CloudFrontClient, CreateInvalidationCommand } = await import("@aws-sdk/client-cloudfront");
    const InvalidationBatch = { CallerReference, Paths: { Quantity: 1, Items: [wildcardOver(prefix)] } };
    const client = new CloudFrontClient({ requestHandler: { socketTimeout: 10_000 } });
    try {
      await client.send(new CreateInvalidationCommand({ DistributionId, InvalidationBatch }));
      return true;
    } catch (error) {
      if (error instanceof Error && OVER_QUOTA.has(error.name)) return false;
      throw error;
    } finally {
      client.destroy();
    }
  };
}

/**
 * CloudFront matches a path as the client escaped it, and cannot invalidate a path with a tilde at all. So the wildcard
 * starts at the first character that clients may escape in more than one way.
 */
function wildcardOver(prefix: string): string {
  return `/${prefix.replace(/[^\w./-].*/s, "")}*`;
}
