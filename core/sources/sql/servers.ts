// Opens a database server by the name of its connection: picks the driver by the URL's scheme, and shares one
// connection pool among all the sources on that server.
import { InputError } from "../../base/errors.ts";
import { Connector } from "./connector.ts";
import type { Driver } from "./driver.ts";
import { explainFailure } from "./failure.ts";
import { Pool } from "./pool.ts";
import { createPooledSession, type PooledSession } from "./pooled-session.ts";
import type { Database } from "./session.ts";
import { readServerSettings } from "./settings.ts";

const DRIVERS: readonly (readonly [RegExp, () => Promise<{ DRIVER: Driver }>])[] = [
  [/^(postgres|postgresql|postgis):\/\//i, () => import("./postgis/driver.ts")],
  [/^(mysql|mariadb):\/\//i, () => import("./mysql/driver.ts")],
  [/^oracle:\/\//i, () => import("./oracle/driver.ts")],
  [/^db2:\/\//i, () => import("./db2/driver.ts")],
];

/** The pools, by URL and secret. They outlive maps and, on Lambda, requests. */
const servers = new Map<string, { readonly connector: Connector; readonly pool: Pool }>();

/** Opens the server that `TILEPRESS_DB_<CONNECTION>` names. No connection is made until a transaction begins. */
export function openServer(connectionName: string): Database {
  const settings = readServerSettings(connectionName);
  const { variable, url, secret } = settings;
  const load = DRIVERS.find(([scheme]) => scheme.test(url))?.[1];
  if (!load) throw new InputError(`${variable} must start with postgres://, mysql://, mariadb://, oracle:// or db2://`);
  const key = JSON.stringify([url, secret]);
  const known = servers.get(key);
  const connector = known?.connector ?? new Connector(settings);
  const pool = known?.pool ?? new Pool(async () => connector.connect((await load()).DRIVER), poolSize());
  servers.set(key, { connector, pool });
  const sessions = new Set<PooledSession>();
  return {
    async begin(access, signal) {
      const { DRIVER } = await load();
      const explain = (error: unknown): unknown => explainFailure(error, DRIVER, settings, connector.urls);
      const connection = await pool
        .acquire((taken) => taken.begin(access), signal)
        .catch((error: unknown) => Promise.reject(signal?.aborted ? signal.reason : explain(error)));
      const session = createPooledSession(connection, {
        signal,
        explain,
        release(isReusable) {
          sessions.delete(session);
          pool.release(connection, isReusable);
        },
      });
      sessions.add(session);
      return session;
    },
    async close() {
      await Promise.all([...sessions].map((session) => session.abort(new InputError("the source was closed"))));
      await pool.closeIdle();
    },
  };
}

/** The pool is small on Lambda, where every concurrent request has a process, and so a pool, of its own. */
function poolSize(): number {
  return process.env.AWS_LAMBDA_FUNCTION_NAME ? 2 : 8;
}
