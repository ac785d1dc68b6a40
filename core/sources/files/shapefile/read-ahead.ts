// Reads a file in large chunks and keeps the last chunk, so that most small reads need no `await`.
import { InputError } from "../../../base/errors.ts";
import type { InputFile } from "../input.ts";

export class ReadAhead {
  readonly #file: InputFile;
  #start: number = 0;
  #bytes: Buffer = Buffer.alloc(0);

  constructor(file: InputFile) {
    this.#file = file;
  }

  /** Returns the bytes if they are in the current chunk. */
  peek(start: number, length: number): Buffer | undefined {
    const at = start - this.#start;
    return at >= 0 && at + length <= this.#bytes.length ? this.#bytes.subarray(at, at + length) : undefined;
  }

  async load(start: number, length: number): Promise<Buffer> {
    const { name, size, chunkBytes } = this.#file;
    if (start + length > size) {
      throw new InputError(`the file is truncated: it has ${size} bytes, and should have ${start + length} or more`, {
        file: name,
      });
    }
    // An edited record lies out of order, so reading far ahead of it would be wasted.
    const isNext = start >= this.#start && start <= this.#start + this.#bytes.length + 1024;
    const { buffer, byteOffset, byteLength } = await this.#file.read(
      start,
      start + Math.max(length, isNext ? chunkBytes : 4096),
    );
    this.#start = start;
    this.#bytes = Buffer.from(buffer, byteOffset, byteLength);
    return this.#bytes.subarray(0, length);
  }
}
