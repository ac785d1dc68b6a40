// The arguments of the `Tilepress` component. docs/deployment.md explains each.

export interface DataArgs {
  /** A bucket of your own, in the stack's region. Without one, the stack makes a bucket. */
  readonly bucket?: $util.Input<string>;
  /** The folder of your bucket that holds the workspace. */
  readonly folder?: string;
  /** The ARN of the KMS key that encrypts the bucket. */
  readonly key?: $util.Input<string>;
  /** The `s3://` URL of the deployed workspace, to confirm a deploy that stops using it or deletes it. */
  readonly replaces?: string;
}

export interface DatabaseArgs {
  readonly url: $util.Input<string>;
  /** The ARN of a Secrets Manager secret that holds `username` and `password`. */
  readonly secret?: $util.Input<string>;
  /** The ARN of the KMS key that encrypts the secret, unless it is AWS's own. */
  readonly key?: $util.Input<string>;
}

export interface AlarmArgs {
  /** An email address that receives the alarms, once its owner has confirmed the subscription. */
  readonly email?: $util.Input<string>;
  /** `false` leaves out the alarm on CloudFront's errors, which has to be made in us-east-1. */
  readonly cdn?: boolean;
}

export interface TilepressArgs {
  /** A host name in a Route 53 zone of the account, or any domain that SST's `Cdn` takes. */
  readonly domain?: sst.aws.CdnArgs["domain"];
  /** Where the workspace is. */
  readonly data?: DataArgs;
  /** The tile function's reserved concurrency, or `false` for no cap. Default: 100. */
  readonly maxRenders?: number | false;
  /** How many jobs run at once, from 2 to 1,000. Default: 20. */
  readonly maxWorkers?: number;
  /** Databases by the name in a source such as `db:<name>/roads`. A string is the URL alone. */
  readonly databases?: Readonly<Record<string, $util.Input<string> | DatabaseArgs>>;
  /** Puts the tile function and the workers in a VPC. */
  readonly vpc?: sst.aws.FunctionArgs["vpc"];
  /** Makes a web ACL that allows each IP address this many requests in five minutes. */
  readonly rateLimit?: number;
  /** The ARN of a web ACL of your own. A web ACL that was attached by hand is kept, unless this is `false`. */
  readonly webAcl?: $util.Input<string> | false;
  /** `true` for Origin Shield in the stack's region, or the region to have it in. */
  readonly originShield?: boolean | string;
  /** US dollars a month. The alarms' topic is notified when the cost of the stack's AWS services nears or passes it. */
  readonly budget?: number;
  readonly alarms?: AlarmArgs;
  /** `false` leaves out the CloudWatch dashboard. */
  readonly dashboard?: boolean;
  /** Tags for every resource that takes them. */
  readonly tags?: Readonly<Record<string, $util.Input<string>>>;
  /** Takes over a stage that was deployed from a checkout, by giving the resources the names that they have there. */
  readonly fromCheckout?: boolean;
}
