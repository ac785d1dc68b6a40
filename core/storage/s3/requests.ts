// The S3 requests that both direct.ts and sdk.ts implement, in the SDK's own types.

import type { IncomingMessage } from "node:http";
import type * as S3 from "@aws-sdk/client-s3";

/** A connection that stays silent this long is closed, and its request is retried. */
export const IDLE_TIMEOUT_MS: number = 10_000;

/** Whether a bucket's name goes in the path. AWS has it in the host name, and most other servers do not. */
export function usesPathStyle(endpoint: string | undefined): boolean {
  if (endpoint === undefined) return false;
  const isIpAddress = /:\/\/(\[|[\d.]+(:|\/|$))/.test(endpoint);
  return isIpAddress || process.env.TILEPRESS_S3_VIRTUAL_HOSTING !== "true";
}

export interface Target {
  readonly Bucket: string;
  readonly Key: string;
}

export type GetRequest = Target & Pick<S3.GetObjectRequest, "Range" | "IfMatch">;
export type PutRequest = Target &
  Pick<S3.PutObjectRequest, "ContentType" | "CacheControl" | "Metadata" | "IfMatch" | "IfNoneMatch"> & {
    readonly Body: Uint8Array;
  };
export type ListRequest = Pick<Target, "Bucket"> &
  Pick<S3.ListObjectsV2Request, "Prefix" | "Delimiter" | "StartAfter" | "ContinuationToken">;
export type ObjectHeaders = Pick<
  S3.HeadObjectOutput,
  "ETag" | "ContentLength" | "ContentRange" | "LastModified" | "Metadata"
>;
export type ListPage = Pick<S3.ListObjectsV2Output, "Contents" | "NextContinuationToken">;

/** The four requests that drawing a tile needs. None of them retries, and each resolves and fails as the SDK does. */
export interface Requests {
  get(request: GetRequest, signal?: AbortSignal): Promise<ObjectHeaders & { readonly Body: IncomingMessage }>;
  head(request: Target): Promise<ObjectHeaders>;
  put(request: PutRequest, signal?: AbortSignal): Promise<Pick<ObjectHeaders, "ETag">>;
  list(request: ListRequest): Promise<ListPage>;
}
