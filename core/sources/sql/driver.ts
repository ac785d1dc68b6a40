// The interface between the SQL source and the driver of a database server, and the loading of the driver's package.
import { createRequire } from "node:module";
import { InputError } from "../../base/errors.ts";
import type { Access, Session } from "./session.ts";

/** A connection to a server. It throws the driver's own errors, which may contain passwords. */
export interface Connection extends Session {
  begin(access: Access): Promise<void>;
  /** Asks the server to stop the statement that is running. */
  cancel(): Promise<void>;
  close(): Promise<void>;
  /** Sets whether the connection keeps the process alive. A connection without this method always does. */
  keepProcessAlive?(isKeptAlive: boolean): void;
  /** True if a cursor was abandoned, and closing the connection is quicker than reading the remaining rows. */
  readonly mustClose?: boolean;
}

/** The causes of failure that a user can do something about. */
export type FailureKind = "network" | "login" | "unencrypted" | "database" | "conflict";

export interface Driver {
  connect(url: string): Promise<Connection>;
  classifyError(error: Readonly<Record<string, unknown>>): FailureKind | undefined;
}

export const CONNECT_MS: number = 10_000;
export const LOCK_SECONDS: number = 30;

/** A frozen Lambda function cannot close its connections, so it asks the server to close them after this idle time. */
export function serverIdleSeconds(): number | undefined {
  return process.env.AWS_LAMBDA_FUNCTION_NAME ? 60 : undefined;
}

/** Drivers are optional peer dependencies. A function's bundle has the installed drivers in its own node_modules. */
export function loadDriver<Module>(name: "pg" | "mysql2" | "oracledb" | "ibm_db"): Module {
  const load = createRequire(import.meta.url);
  try {
    load.resolve(name);
  } catch {
    throw new InputError(`its driver is not installed: run "npm install ${name}"`, { fault: "missing" });
  }
  return load(name) as Module;
}
