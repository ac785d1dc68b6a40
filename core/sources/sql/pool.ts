// A small pool of connections to one server, which are opened on demand. An idle pool does not keep the process alive
// for long.
import { InputError } from "../../base/errors.ts";
import type { Connection } from "./driver.ts";

const WAIT_MS = 30_000;
const IDLE_MS = 30_000;
/** The idle time of a connection that always keeps the process alive, and so would delay the exit of a command. */
const BRIEF_IDLE_MS = 1000;

interface Idle {
  readonly connection: Connection;
  readonly expires: number;
  readonly timer: NodeJS.Timeout;
}

export class Pool {
  readonly #connect: () => Promise<Connection>;
  readonly #idle: Idle[] = [];
  readonly #waiting = new Set<() => void>();
  #free: number;

  constructor(connect: () => Promise<Connection>, size: number) {
    this.#connect = connect;
    this.#free = size;
  }

  /**
   * Resolves to a connection on which `start` has succeeded. An idle connection that the server has dropped is
   * replaced.
   */
  async acquire(start: (connection: Connection) => Promise<void>, signal?: AbortSignal): Promise<Connection> {
    await this.#waitForSlot(signal);
    try {
      for (;;) {
        const reused = this.#takeIdle();
        const connection = reused ?? (await this.#connect());
        try {
          connection.keepProcessAlive?.(true);
          await start(connection);
          return connection;
        } catch (error) {
          discard(connection);
          if (!reused) throw error;
        }
      }
    } catch (error) {
      this.#releaseSlot();
      throw error;
    }
  }

  release(connection: Connection, isReusable: boolean): void {
    if (isReusable) {
      const idleMs = connection.keepProcessAlive ? IDLE_MS : BRIEF_IDLE_MS;
      const timer = setTimeout(() => discard(this.#remove(idle)), idleMs).unref();
      const idle: Idle = { connection, expires: Date.now() + idleMs, timer };
      connection.keepProcessAlive?.(false);
      this.#idle.push(idle);
    } else discard(connection);
    this.#releaseSlot();
  }

  async closeIdle(): Promise<void> {
    const connections = [...this.#idle].map((idle) => this.#remove(idle));
    for (const connection of connections) connection.keepProcessAlive?.(true);
    await Promise.allSettled(connections.map((connection) => connection.close()));
  }

  /** Checks expiry by the clock, since timers stop in a frozen function, and gateways drop quiet connections. */
  #takeIdle(): Connection | undefined {
    for (let idle; (idle = this.#idle.at(-1));) {
      const connection = this.#remove(idle);
      if (Date.now() < idle.expires) return connection;
      discard(connection);
    }
    return undefined;
  }

  #remove(idle: Idle): Connection {
    clearTimeout(idle.timer);
    this.#idle.splice(this.#idle.indexOf(idle), 1);
    return idle.connection;
  }

  async #waitForSlot(signal: AbortSignal | undefined): Promise<void> {
    signal?.throwIfAborted();
    if (this.#free > 0) return void this.#free--;
    return new Promise((resolve, reject) => {
      const leave = (): void => {
        this.#waiting.delete(wake);
        clearTimeout(timer);
        signal?.removeEventListener("abort", giveUp);
      };
      const wake = (): void => resolve(leave());
      const giveUp = (): void => {
        leave();
        const busy = `every connection to the database was busy for ${WAIT_MS / 1000} s`;
        reject(signal?.aborted ? signal.reason : new InputError(busy, { fault: "limit" }));
      };
      const timer = setTimeout(giveUp, WAIT_MS);
      signal?.addEventListener("abort", giveUp);
      this.#waiting.add(wake);
    });
  }

  #releaseSlot(): void {
    const [next] = this.#waiting;
    if (next) next();
    else this.#free++;
  }
}

function discard(connection: Connection): void {
  connection.close().catch(() => undefined);
}
