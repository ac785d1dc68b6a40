// Reads and writes integers as LEB128 varints: seven bits in each byte, lowest first. Signed integers are zigzag
// encoded. Values may have 53 bits, so the code divides and multiplies: JavaScript's shifts keep only 32.

const CONTINUES = 128;
const MAX_BYTES = 8;

export class VarintWriter {
  private bytes: Uint8Array = new Uint8Array(256);
  private length: number = 0;

  unsigned(number: number): void {
    if (this.length + MAX_BYTES > this.bytes.length) {
      const larger = new Uint8Array(this.bytes.length * 2);
      larger.set(this.bytes);
      this.bytes = larger;
    }
    for (; number >= CONTINUES; number = Math.floor(number / CONTINUES)) {
      this.bytes[this.length++] = CONTINUES + (number % CONTINUES);
    }
    this.bytes[this.length++] = number;
  }

  signed(number: number): void {
    this.unsigned(number < 0 ? -2 * number - 1 : 2 * number);
  }

  finish(): Uint8Array {
    return this.bytes.slice(0, this.length);
  }
}

export class VarintReader {
  private readonly bytes: Uint8Array;
  private readonly failure: () => Error;
  private at: number = 0;

  /** `failure` is thrown for a number that is cut short or too long. */
  constructor(bytes: Uint8Array, failure: () => Error) {
    this.bytes = bytes;
    this.failure = failure;
  }

  unsigned(): number {
    const end = Math.min(this.bytes.length, this.at + MAX_BYTES);
    for (let number = 0, weight = 1; this.at < end; weight *= CONTINUES) {
      const byte = this.bytes[this.at++];
      number += (byte % CONTINUES) * weight;
      if (byte < CONTINUES) return number;
    }
    throw this.failure();
  }

  signed(): number {
    const number = this.unsigned();
    return number % 2 === 0 ? number / 2 : -(number + 1) / 2;
  }

  remaining(): number {
    return this.bytes.length - this.at;
  }
}
