// A temporary file that is unlinked as soon as it is open, so that not even a killed process leaves it behind.
import { randomUUID } from "node:crypto";
import { closeSync, openSync, readSync, rmSync, writeSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";

export class TemporaryFile {
  readonly #descriptor: number;

  constructor() {
    const path = join(tmpdir(), `tilepress-${randomUUID()}`);
    this.#descriptor = openSync(path, "wx+", 0o600);
    rmSync(path);
  }

  write(bytes: Uint8Array, position: number): void {
    for (let done = 0; done < bytes.length;) {
      done += writeSync(this.#descriptor, bytes, done, bytes.length - done, position + done);
    }
  }

  /** Fills `bytes`, and returns it. */
  read(bytes: Uint8Array, position: number): Uint8Array {
    for (let done = 0; done < bytes.length;) {
      const length = readSync(this.#descriptor, bytes, done, bytes.length - done, position + done);
      if (length === 0) throw new Error("A temporary file is shorter than what was written to it");
      done += length;
    }
    return bytes;
  }

  close(): void {
    closeSync(this.#descriptor);
  }
}
