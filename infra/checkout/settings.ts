// Turns the `TILEPRESS_` variables of a checkout into the arguments of the `Tilepress` component.

import type { DatabaseArgs, TilepressArgs } from "../arguments.ts";
import { ArgumentError, validateArguments } from "../validation.ts";

/** A checkout's settings by name, without `TILEPRESS_`. docs/deployment.md explains each. */
export type Settings = Readonly<Record<string, string | undefined>>;

/** The value that says that a setting is left out on purpose. */
export const NONE: string = "none";

const SETTING_BY_ARGUMENT: Readonly<Record<string, string>> = {
  "alarms.cdn": "CDN_ALARM",
  "alarms.email": "ALARM_EMAIL",
  budget: "BUDGET",
  dashboard: "DASHBOARD",
  "data.bucket": "DATA_BUCKET",
  "data.folder": "DATA_BUCKET",
  "data.key": "DATA_KEY",
  "data.replaces": "DATA_REPLACES",
  "databases.key": "SECRETS_KEY",
  domain: "DOMAIN",
  "domain.cert": "CERTIFICATE",
  maxRenders: "MAX_RENDERS",
  maxWorkers: "MAX_WORKERS",
  originShield: "ORIGIN_SHIELD",
  rateLimit: "RATE_LIMIT",
  tags: "TAGS",
  "vpc.privateSubnets": "SUBNETS",
  "vpc.securityGroups": "SECURITY_GROUPS",
  webAcl: "WEB_ACL",
};

/**
 * Reads each setting from the environment, into which SST loads `.env.<stage>`, or else from the stage's SST secrets.
 */
export function readSettings(environment: Settings): Settings {
  const settings: Record<string, string> = {};
  for (const start of ["SST_SECRET_TILEPRESS_", "TILEPRESS_"]) {
    for (const [variable, value = ""] of Object.entries(environment)) {
      const name = variable.slice(start.length);
      const isSetting = Object.values(SETTING_BY_ARGUMENT).includes(name) || /^(DB|LOGIN)_/.test(name);
      if (variable.startsWith(start) && isSetting && value.trim()) settings[name] = value.trim();
    }
  }
  return settings;
}

export function argumentsFrom(settings: Settings): TilepressArgs {
  try {
    const args = convert(settings);
    validateArguments(args);
    return args;
  } catch (error) {
    if (!(error instanceof ArgumentError)) throw error;
    throw new Error(`TILEPRESS_${SETTING_BY_ARGUMENT[error.argument]} must be ${error.expected}`, { cause: error });
  }
}

function convert(given: Settings): TilepressArgs {
  const settings: Settings = Object.fromEntries(Object.entries(given).filter(([, value]) => value !== NONE));
  const number = (name: string): number | undefined => (settings[name] ? Number(settings[name]) : undefined);
  const { DOMAIN: name, CERTIFICATE: cert, ORIGIN_SHIELD: shield = "false" } = settings;
  const [bucket, ...folder] = settings.DATA_BUCKET?.replace(/^s3:\/\//, "").split("/") ?? [];
  return {
    fromCheckout: true,
    domain: cert ? { name: name ?? "", cert, dns: false } : name,
    data: { bucket, folder: folder.join("/"), key: settings.DATA_KEY, replaces: settings.DATA_REPLACES },
    maxRenders: given.MAX_RENDERS === NONE ? false : number("MAX_RENDERS"),
    maxWorkers: number("MAX_WORKERS"),
    databases: databasesIn(settings),
    vpc: vpcIn(settings),
    rateLimit: number("RATE_LIMIT"),
    webAcl: given.WEB_ACL === NONE ? false : settings.WEB_ACL,
    originShield: /^(true|false)$/.test(shield) ? shield === "true" : shield,
    budget: number("BUDGET"),
    alarms: { email: settings.ALARM_EMAIL, cdn: isOn(given, "alarms.cdn") },
    dashboard: isOn(given, "dashboard"),
    tags: tagsIn(settings),
  };
}

function isOn(settings: Settings, argument: string): boolean {
  const value = settings[SETTING_BY_ARGUMENT[argument]] ?? "true";
  if (!["true", "false", NONE].includes(value)) throw new ArgumentError(argument, "true or false");
  return value === "true";
}

function databasesIn(settings: Settings): Record<string, DatabaseArgs> {
  const databases: Record<string, DatabaseArgs> = {};
  for (const name of Object.keys(settings).filter((each) => /^(DB|LOGIN)_/.test(each))) {
    const connection = name.replace(/^(DB|LOGIN)_/, "");
    const url = settings[`DB_${connection}`];
    if (!url) throw new Error(`TILEPRESS_${name} must be set together with TILEPRESS_DB_${connection}`);
    databases[connection] = { url, secret: settings[`LOGIN_${connection}`], key: settings.SECRETS_KEY };
  }
  return databases;
}

function vpcIn({ SUBNETS, SECURITY_GROUPS }: Settings): TilepressArgs["vpc"] {
  const [privateSubnets, securityGroups] = [SUBNETS, SECURITY_GROUPS].map((list) => list?.split(/[\s,]+/));
  if (!privateSubnets !== !securityGroups) {
    throw new ArgumentError("vpc.privateSubnets", "set together with TILEPRESS_SECURITY_GROUPS");
  }
  return privateSubnets && securityGroups && { privateSubnets, securityGroups };
}

function tagsIn({ TAGS }: Settings): Record<string, string> {
  const pairs = (TAGS?.split(",") ?? []).map((pair) => {
    const parts = /^\s*([^=\s][^=]*?)\s*=\s*(.*?)\s*$/.exec(pair);
    if (!parts) throw new ArgumentError("tags", "a list such as team=maps,cost-centre=42");
    return [parts[1], parts[2]];
  });
  return Object.fromEntries(pairs);
}
