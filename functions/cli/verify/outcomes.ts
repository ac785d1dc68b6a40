import type { Part } from "./parts.ts";

/** A check found something wrong. `parts` lists the likeliest cause first. */
export class CheckFailed extends Error {
  readonly parts: readonly Part[];

  constructor(message: string, parts: readonly Part[]) {
    super(message);
    this.parts = parts;
  }
}

/** No request can get through to the service at this address. */
export class Unreachable extends CheckFailed {}

/** A check cannot run, for the reason in the message. */
export class CheckSkipped extends Error {}
