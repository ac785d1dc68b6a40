// Reads the settings of a database connection from the environment variables `TILEPRESS_DB_*` and `TILEPRESS_LOGIN_*`.
import { InputError } from "../../base/errors.ts";
import { suggestion } from "../../base/suggestion.ts";
import { urlInPlaceOfConnection } from "../reference.ts";
import type { Secret } from "./secret.ts";

export interface ServerSettings {
  /** The variable that holds the URL. */
  readonly variable: string;
  readonly url: string;
  /** The secret's user and password replace any login in the URL. */
  readonly secret: Secret | undefined;
}

const URL_PREFIX = "TILEPRESS_DB_";
const LOGIN_PREFIX = "TILEPRESS_LOGIN_";
const SECRET_ARN = /^arn:aws[a-z-]*:secretsmanager:([a-z\d-]+):\d{12}:secret:\S+$/;

export function readServerSettings(connectionName: string): ServerSettings {
  if (!/^[\w-]+$/.test(connectionName)) throw urlInPlaceOfConnection();
  const suffix = connectionName.toUpperCase().replaceAll("-", "_");
  const variable = URL_PREFIX + suffix;
  const url = process.env[variable]?.trim();
  if (!url) {
    const known = Object.keys(process.env).flatMap((name) =>
      name.startsWith(URL_PREFIX) ? name.slice(URL_PREFIX.length) : [],
    );
    const hint = suggestion(connectionName, known).toLowerCase();
    throw new InputError(`${variable} is not set to the database's URL${hint}`, { fault: "missing" });
  }
  // The URL of a socket has a user but no host, which drivers accept and the URL standard does not.
  if (!URL.canParse(url.replace("@/", "@localhost/"))) {
    throw new InputError(`${variable} is not a URL: write characters such as # / ? in a password as %23 %2F %3F`);
  }
  return { variable, url, secret: secretIn(LOGIN_PREFIX + suffix) };
}

function secretIn(variable: string): Secret | undefined {
  const arn = process.env[variable]?.trim();
  if (!arn) return undefined;
  const region = SECRET_ARN.exec(arn)?.[1];
  if (region) return { variable, arn, region };
  throw new InputError(`${variable} must be a secret's ARN: arn:aws:secretsmanager:<region>:<account>:secret:<name>`);
}
