// Looks up what is running on AWS before a deploy changes it, so that a destructive change can be refused.

import { checkoutNaming, type Naming, type Scope } from "./scope.ts";

/** An instance as it runs now, before this deploy changes it. */
export interface Deployed {
  /** The `s3://` URL of its workspace. */
  readonly data: string;
  /** The names of its worker function's environment variables. */
  readonly variables: readonly string[];
  readonly subnets: readonly string[];
  readonly domain: string | undefined;
  readonly webAcl: string | undefined;
}

let hasCheckoutInstance = false;

/**
 * Finds the instance by its worker function, whose environment names the other resources. Resolves to undefined before
 * a first deploy.
 */
export async function findDeployed(
  { prefix, service }: Naming,
  options: Scope["options"] = {},
): Promise<Deployed | undefined> {
  const { functionNames } = await aws.lambda.getFunctions({}, options);
  for (const functionName of functionNames.filter((name) => `-${name}`.includes(`-${prefix}WorkerFunction-`))) {
    const worker = await unlessGone(aws.lambda.getFunction({ functionName }, options));
    const variables = worker?.environment?.variables ?? {};
    if (!worker || variables.TILEPRESS_SERVICE !== service) continue;
    const id = variables.TILEPRESS_DISTRIBUTION_ID;
    const distribution = await unlessGone(aws.cloudfront.getDistribution({ id }, options));
    return {
      data: variables.TILEPRESS_DATA,
      variables: Object.keys(variables),
      subnets: worker.vpcConfig?.subnetIds ?? [],
      domain: distribution?.aliases?.[0],
      webAcl: distribution?.webAclId || undefined,
    };
  }
  return undefined;
}

/** Calls `findDeployed`, but rejects if the stage was deployed from a checkout and no instance takes it over. */
export async function findOwnDeployed(scope: Scope): Promise<Deployed | undefined> {
  if (scope.args.fromCheckout) {
    if (hasCheckoutInstance) throw new Error("Tilepress: only one instance in an app can have fromCheckout");
    hasCheckoutInstance = true;
  }
  const deployed = await findDeployed(scope, scope.options);
  const abandoned = hasCheckoutInstance ? undefined : await findDeployed(checkoutNaming(), scope.options);
  if (!abandoned) return deployed;
  throw new Error(
    `Tilepress: this stage serves ${abandoned.data} with resources that were deployed from a checkout, and this ` +
      "deploy would delete them. Give one instance `fromCheckout: true` to take them over.",
  );
}

/** Another deploy may be deleting a function that was listed, and a distribution may have been deleted by hand. */
async function unlessGone<T>(lookup: Promise<T>): Promise<T | undefined> {
  try {
    return await lookup;
  } catch (error) {
    if (/couldn't find resource|ResourceNotFoundException|NoSuchDistribution/.test(String(error))) return undefined;
    throw error;
  }
}
