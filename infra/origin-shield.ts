import type { Scope } from "./scope.ts";
import { ArgumentError } from "./validation.ts";

/** The regions that offer Origin Shield. */
const REGIONS = [
  "ap-northeast-1",
  "ap-northeast-2",
  "ap-south-1",
  "ap-southeast-1",
  "ap-southeast-2",
  "eu-central-1",
  "eu-west-1",
  "eu-west-2",
  "me-central-1",
  "sa-east-1",
  "us-east-1",
  "us-east-2",
  "us-west-2",
];

/** With Origin Shield, requests for one tile from all over the world become one request to the origin. */
export function originShield(scope: Scope): aws.types.input.cloudfront.DistributionOriginOriginShield | undefined {
  const given = scope.args.originShield;
  if (!given) return undefined;
  if (given !== true) return { enabled: true, originShieldRegion: given };
  const originShieldRegion = aws.getRegionOutput({}, scope.options).region.apply((region) => {
    if (REGIONS.includes(region)) return region;
    throw new ArgumentError("originShield", `a region, since ${region} has none: the nearest of ${REGIONS.join(", ")}`);
  });
  return { enabled: true, originShieldRegion };
}
