import { createRequire } from "node:module";
import { InputError } from "../../base/errors.ts";
import type { Access, Session } from "./session.ts";

/** A connection to a server. Its errors are the driver's own, and may hold anything. */
export interface Connection extends Session {
  begin(access: Access): Promise<void>;
  /** Has the server stop the statement that is running. */
  cancel(): Promise<void>;
  close(): Promise<void>;
  /** Whether it keeps the process alive. Absent: it always does. */
  keepProcessAlive?(isKeptAlive: boolean): void;
  /** Whether its cursor was left in a state that is quicker to close than to finish. */
  readonly mustClose?: boolean;
}

/** Why a call failed, where a user can do something about it. */
export type FailureKind = "network" | "login" | "unencrypted" | "database" | "conflict";

export interface Driver {
  connect(url: string): Promise<Connection>;
  classifyError(error: Readonly<Record<string, unknown>>): FailureKind | undefined;
}

export const CONNECT_MS: number = 10_000;
export const LOCK_SECONDS: number = 30;

/** A frozen function cannot close its connections, so there the server is asked to, after this many idle seconds. */
export function serverIdleSeconds(): number | undefined {
  return process.env.AWS_LAMBDA_FUNCTION_NAME ? 60 : undefined;
}

/** Drivers are optional peers. A bundle has those that were installed, in its own node_modules. */
export function loadDriver<Module>(name: "pg" | "mysql2" | "oracledb" | "ibm_db"): Module {
  const load = createRequire(import.meta.url);
  try {
    load.resolve(name);
  } catch {
    throw new InputError(`its driver is not installed: run "npm install ${name}"`, { fault: "missing" });
  }
  return load(name) as Module;
}
