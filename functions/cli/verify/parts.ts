// The parts of a service that a failed check can point to, each with advice on what to look at there.

const PARTS = {
  domain: "the address: the URL that you gave, its DNS record, and the distribution's alternate domain name",
  certificate: "the domain's certificate. To trust a private authority, set NODE_EXTRA_CA_CERTS",
  waf: "the distribution's web ACL in AWS WAF (its sampled requests name the rule), and its geographic restrictions",
  behaviour:
    "the CloudFront behaviour for this path: its origin, allowed methods, and cache and origin request policies",
  "origin-group": "CloudFront's origin group for /tiles/*/*: the bucket comes first, and fails over on 403 and 404",
  "origin-access": "CloudFront's origin access controls, and the tile function's permissions for the distribution",
  "cloudfront-function":
    "the CloudFront function on the default behaviour, which passes on the host and escapes the query",
  "headers-policy": "CloudFront's response headers policy for tiles and outputs",
  "tile-function": "the tile function and its log",
  concurrency: "the tile function's reserved concurrency, and the account's Lambda quota",
  role: "the policy of the tile function's role: it reads and lists both buckets, and writes under tiles/",
  "bucket-policy": "the tile bucket's policy: the distribution may read tiles/ and outputs/, and nothing else",
  "bucket-cors": "the tile bucket's CORS rules",
  worker: "the logs of the worker and the upload function, the queue, and the dead letters",
  "map-files": "the map's files in the workspace: `tilepress check` lists their faults",
  database: "the database, the network to it, and its TILEPRESS_DB_ and TILEPRESS_LOGIN_ variables",
  "public-url": "TILEPRESS_PUBLIC_URL or --public-url, which if set must be the address that clients use",
  server: "the server and its log",
  storage: "the server's permission to read the workspace, and to write to the tile cache",
  proxy: "any proxy in front of the server, and the headers, paths and queries that it passes on",
} as const;

export type Part = keyof typeof PARTS;

export interface Advice {
  readonly part: Part;
  readonly advice: string;
}

/** The equivalent of each AWS part in a service that is not behind CloudFront, such as `tilepress serve`. */
const WITHOUT_CLOUDFRONT: Partial<Record<Part, Part>> = {
  waf: "proxy",
  behaviour: "proxy",
  "origin-group": "proxy",
  "origin-access": "proxy",
  "cloudfront-function": "proxy",
  "headers-policy": "proxy",
  "bucket-policy": "proxy",
  "bucket-cors": "proxy",
  "tile-function": "server",
  concurrency: "server",
  worker: "server",
  role: "storage",
};

export function adviceFor(parts: readonly Part[], isBehindCloudFront: boolean): Advice[] {
  const present = isBehindCloudFront ? parts : parts.map((part) => WITHOUT_CLOUDFRONT[part] ?? part);
  return [...new Set(present)].map((part) => ({ part, advice: PARTS[part] }));
}
