// Stops a deploy that would silently undo a stage's settings. Git ignores `.env.<stage>`, so a fresh checkout has none.
// Each deploy therefore records its settings in an SSM parameter, and the next refuses to go on if any is missing.

import { findDeployed } from "../deployed.ts";
import { checkoutNaming } from "../scope.ts";
import { NONE, type Settings } from "./settings.ts";

const HIDDEN = "<its value>";

export async function refuseLostSettings(settings: Settings): Promise<void> {
  const earlier = (await readRecorded()) ?? (await inferFromResources());
  const lost = Object.entries(earlier).filter(([name]) => settings[name] === undefined);
  if (lost.length === 0) return;
  throw new Error(
    [
      `The stage ${$app.stage} was deployed with settings that are absent now. Put them in .env.${$app.stage}:`,
      ...lost.map(([name, value]) => `  TILEPRESS_${name}=${value}`),
      `To do without one, set it to ${NONE} for one deploy.`,
    ].join("\n"),
  );
}

/** The parameter is written only once `applied` resolves, so a deploy that is refused leaves the earlier record. */
export function recordSettings(
  settings: Settings,
  applied: $util.Output<unknown>,
  tags: aws.ssm.ParameterArgs["tags"],
): void {
  const lasting = Object.entries(settings)
    .filter(([name, value]) => name !== "DATA_REPLACES" && (value !== NONE || isNoneSignificant(name)))
    .map(([name, value]) => [name, isSecret(name) ? HIDDEN : value]);
  const insecureValue = applied.apply(() => JSON.stringify(Object.fromEntries(lasting)));
  new aws.ssm.Parameter("Settings", { name: `${parameterFolder()}/settings`, type: "String", insecureValue, tags });
}

/** For these settings `none` differs from the default, so it must be recorded. */
function isNoneSignificant(name: string): boolean {
  return ["MAX_RENDERS", "DASHBOARD", "CDN_ALARM"].includes(name);
}

function isSecret(name: string): boolean {
  return name.startsWith("DB_") || `SST_SECRET_TILEPRESS_${name}` in process.env;
}

async function readRecorded(): Promise<Settings | undefined> {
  const { values } = await aws.ssm.getParametersByPath({ path: parameterFolder() });
  return values.length === 0 ? undefined : JSON.parse(values[0]);
}

/**
 * Infers the settings of a stage that has no record yet. The component itself guards the data bucket and the web ACL.
 */
async function inferFromResources(): Promise<Settings> {
  const { variables = [], subnets = [], domain } = (await findDeployed(checkoutNaming())) ?? {};
  const databases = variables.filter((name) => name.startsWith("TILEPRESS_DB_"));
  return {
    ...(domain && { DOMAIN: domain }),
    ...(subnets.length > 0 && { SUBNETS: subnets.join(",") }),
    ...Object.fromEntries(databases.map((name) => [name.replace("TILEPRESS_", ""), HIDDEN])),
  };
}

function parameterFolder(): string {
  return `/${$app.name}/${$app.stage}`;
}
