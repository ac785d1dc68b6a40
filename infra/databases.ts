// The environment variables and permissions that a function needs to reach the databases.

import type { DatabaseArgs, TilepressArgs } from "./arguments.ts";
import { toDecrypt, toReadSecret, type Permission } from "./permissions.ts";

export interface DatabaseAccess {
  readonly environment: Record<string, $util.Input<string>>;
  readonly permissions: Permission[];
}

/** Node on Lambda trusts Amazon's certificate authorities, including those of RDS, only when it is given this file. */
const AMAZON_CERTIFICATES = "/var/runtime/ca-cert.pem";

export function databaseAccess({ databases = {} }: TilepressArgs): DatabaseAccess {
  const access: DatabaseAccess = { environment: {}, permissions: [] };
  for (const [connection, given] of Object.entries(databases)) {
    const { url, secret, key }: DatabaseArgs = isUrlAlone(given) ? { url: given } : given;
    const suffix = connection.toUpperCase().replace(/[^A-Z0-9]/g, "_");
    // As a secret, a URL is encrypted in the stack's state and left out of its logs.
    access.environment[`TILEPRESS_DB_${suffix}`] = $util.secret(url);
    access.environment.NODE_EXTRA_CA_CERTS = AMAZON_CERTIFICATES;
    if (secret === undefined) continue;
    access.environment[`TILEPRESS_LOGIN_${suffix}`] = secret;
    access.permissions.push(toReadSecret(secret), ...toDecrypt(key));
  }
  return access;
}

function isUrlAlone(database: $util.Input<string> | DatabaseArgs): database is $util.Input<string> {
  return typeof database === "string" || database instanceof Promise || $util.Output.isInstance(database);
}
