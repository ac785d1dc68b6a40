// The CloudFront distribution. A tile comes from the tile bucket, or from the tile function if the bucket lacks it.
// Outputs come only from the bucket, and every other path goes to the function.

import { openToCdn, type TileBucket } from "./buckets.ts";
import {
  cacheByPath,
  cacheByQuery,
  FORWARD_CORS_HEADERS,
  functionUrlAdapter,
  headersForStored,
} from "./cdn-policies.ts";
import { originShield } from "./origin-shield.ts";
import type { Scope } from "./scope.ts";
import { TILE_SECONDS } from "./sizes.ts";

export interface Cdn {
  readonly id: $util.Output<string>;
  readonly arn: $util.Output<string>;
  /** The distribution's own host name, which a domain's DNS record points at. */
  readonly host: $util.Output<string>;
}

/**
 * S3 answers 403 for a missing tile, because the CDN may not list. If S3 itself fails, drawing is better than an error.
 */
const FAIL_OVER_ON = [403, 404, 500, 502, 503, 504];
/** CloudFront would cache these statuses for ten seconds, which would keep a retry from getting through. */
const TRANSIENT_ERRORS = [500, 502, 503, 504];

export function createCdn(
  scope: Scope,
  tiles: TileBucket,
  tile: sst.aws.Function,
  webAcl: $util.Output<string | undefined>,
): Cdn {
  const { prefix, service, args, options, tags } = scope;
  const shared = {
    viewerProtocolPolicy: "redirect-to-https",
    allowedMethods: ["GET", "HEAD", "OPTIONS"],
    cachedMethods: ["GET", "HEAD"],
    compress: true,
  };
  const stored = {
    ...shared,
    cachePolicyId: cacheByPath(scope),
    originRequestPolicyId: FORWARD_CORS_HEADERS,
    responseHeadersPolicyId: headersForStored(scope),
  };
  const settings: sst.aws.CdnArgs = {
    comment: service,
    domain: args.domain,
    tags,
    // SST's type does not allow an output that resolves to undefined, but the provider takes that as no web ACL.
    webAclArn: webAcl as $util.Output<string>,
    origins: originsOf(scope, tiles, tile),
    originGroups: [
      {
        originId: "bucket-then-function",
        members: [{ originId: "bucket" }, { originId: "function" }],
        failoverCriteria: { statusCodes: FAIL_OVER_ON },
      },
    ],
    orderedCacheBehaviors: [
      // The pattern has a second slash so that TileJSON, at /tiles/{map}.json, goes to the function.
      { ...stored, pathPattern: "/tiles/*/*", targetOriginId: "bucket-then-function" },
      { ...stored, pathPattern: "/outputs/*", targetOriginId: "bucket" },
    ],
    defaultCacheBehavior: {
      ...shared,
      targetOriginId: "function",
      cachePolicyId: cacheByQuery(scope),
      functionAssociations: [{ eventType: "viewer-request", functionArn: functionUrlAdapter(scope) }],
    },
    customErrorResponses: TRANSIENT_ERRORS.map((errorCode) => ({ errorCode, errorCachingMinTtl: 1 })),
    transform: { distribution: { httpVersion: "http2and3", isIpv6Enabled: true } },
  };
  const { distribution } = new sst.aws.Cdn(`${prefix}Cdn`, settings, options).nodes;

  openToCdn(scope, tiles, distribution.arn);
  const caller = { function: tile.name, principal: "cloudfront.amazonaws.com", sourceArn: distribution.arn };
  const opening = { ...caller, action: "lambda:InvokeFunctionUrl", functionUrlAuthType: "AWS_IAM" };
  const invoking = { ...caller, action: "lambda:InvokeFunction", invokedViaFunctionUrl: true };
  new aws.lambda.Permission(`${prefix}CdnOpensUrl`, opening, options);
  new aws.lambda.Permission(`${prefix}CdnInvokes`, invoking, options);
  return { id: distribution.id, arn: distribution.arn, host: distribution.domainName };
}

function originsOf(
  scope: Scope,
  tiles: TileBucket,
  tile: sst.aws.Function,
): aws.types.input.cloudfront.DistributionOrigin[] {
  const shield = originShield(scope);
  return [
    {
      originId: "bucket",
      originShield: shield,
      domainName: tiles.domain,
      originAccessControlId: signingFor(scope, "Bucket", "s3"),
    },
    {
      originId: "function",
      originShield: shield,
      domainName: tile.url.apply((url) => new URL(url).host),
      originAccessControlId: signingFor(scope, "Function", "lambda"),
      customOriginConfig: {
        httpPort: 80,
        httpsPort: 443,
        originProtocolPolicy: "https-only",
        originSslProtocols: ["TLSv1.2"],
        // This must be longer than a render, or CloudFront would repeat the request.
        originReadTimeout: TILE_SECONDS + 5,
        originKeepaliveTimeout: 60,
      },
    },
  ];
}

function signingFor(
  { prefix, service, options }: Scope,
  name: string,
  originAccessControlOriginType: "s3" | "lambda",
): $util.Output<string> {
  const signing = {
    signingBehavior: "always",
    signingProtocol: "sigv4",
    description: service,
    originAccessControlOriginType,
  };
  return new aws.cloudfront.OriginAccessControl(`${prefix}${name}Access`, signing, options).id;
}
