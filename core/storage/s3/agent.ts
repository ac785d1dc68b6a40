// An HTTP keep-alive agent for Lambda. While an instance is frozen, its idle connections are dropped without any timer
// or event to say so, and each dead connection would cost a request one of its attempts. So the agent checks the clock
// before it reuses a connection, and closes all idle connections when a reused one fails.

import { errorMonitor } from "node:events";
import type { Agent, AgentOptions, ClientRequest } from "node:http";
import type { Duplex } from "node:stream";

/** S3 closes a connection that has been idle for about 20 s. */
const MAX_IDLE_MS = 15_000;
const MAX_SOCKETS = 128;

/** Node calls `addRequest` for every request, but its type declarations leave the method out. */
type AgentClass = new (options: AgentOptions) => Agent & {
  addRequest(request: ClientRequest, options: object): void;
};

/** `Base` is the `Agent` class of either `node:http` or `node:https`. */
export function createKeepAliveAgent(Base: typeof Agent): Agent {
  const idleSince = new WeakMap<Duplex, number>();

  class KeepAliveAgent extends (Base as unknown as AgentClass) {
    override keepSocketAlive(socket: Duplex): void {
      idleSince.set(socket, Date.now());
      return super.keepSocketAlive(socket);
    }

    override addRequest(request: ClientRequest, options: object): void {
      this.#closeIdleSince(Date.now() - MAX_IDLE_MS);
      request.once(errorMonitor, ({ name }: Error) => {
        if (request.reusedSocket && name !== "AbortError") this.#closeIdleSince(Infinity);
      });
      super.addRequest(request, options);
    }

    #closeIdleSince(time: number): void {
      for (const socket of Object.values(this.freeSockets).flatMap((sockets) => sockets ?? [])) {
        if ((idleSince.get(socket) ?? 0) < time) socket.destroy();
      }
    }
  }
  return new KeepAliveAgent({ keepAlive: true, maxSockets: MAX_SOCKETS });
}
