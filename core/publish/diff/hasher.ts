// A running 64-bit hash of attribute values and geometries. Node's own hashes would cost a call into C++ for each of
// millions of small features. Every step is invertible, so two inputs that differ in one word never collide.
import type { Value } from "../../filter/expression.ts";
import { hasParts, type Geometry } from "../../geometry/geometry.ts";

const NUMBER = new Float64Array(1);
const NUMBER_WORDS = new Int32Array(NUMBER.buffer);

export class Hasher {
  low: number = 0;
  high: number = 0;

  reset(): void {
    this.low = 0x243f6a88;
    this.high = 0x13198a2e;
  }

  add(value: Value): void {
    if (value === null) {
      this.#word(1);
    } else if (typeof value === "boolean") {
      this.#word(value ? 2 : 3);
    } else if (typeof value === "number") {
      NUMBER[0] = value;
      this.#word(4);
      this.#word(NUMBER_WORDS[0]);
      this.#word(NUMBER_WORDS[1]);
    } else if (typeof value === "string" || typeof value === "bigint") {
      this.#word(typeof value === "string" ? 5 : 6);
      this.#text(String(value));
    } else if (value instanceof Uint8Array) {
      this.#word(7);
      this.#words(value);
    } else {
      this.#geometry(value);
    }
  }

  #geometry(geometry: Geometry): void {
    this.#text(geometry.type);
    if (hasParts(geometry)) {
      this.#word(geometry.parts.length);
      for (const part of geometry.parts) this.#geometry(part);
      return;
    }
    // FlatGeobuf writers differ on whether they list the end of a single ring.
    if (geometry.ends && geometry.ends.length > 1) this.#words(geometry.ends);
    this.#doubles(geometry.xy);
    if (geometry.z) this.#doubles(geometry.z);
    if (geometry.m) this.#doubles(geometry.m);
  }

  #text(text: string): void {
    this.#word(text.length);
    for (let i = 0; i < text.length; i++) this.#word(text.charCodeAt(i));
  }

  #doubles(numbers: Float64Array): void {
    this.#word(numbers.length);
    for (let i = 0; i < numbers.length; i++) {
      NUMBER[0] = numbers[i];
      this.#word(NUMBER_WORDS[0]);
      this.#word(NUMBER_WORDS[1]);
    }
  }

  #words(words: Uint8Array | Uint32Array): void {
    this.#word(words.length);
    for (let i = 0; i < words.length; i++) this.#word(words[i]);
  }

  #word(word: number): void {
    const low = Math.imul(this.low ^ word, 0x9e3779b1);
    const high = Math.imul(this.high + low, 0x85ebca6b);
    this.high = high ^ (high >>> 13);
    this.low = ((low ^ (low >>> 15)) + this.high) | 0;
  }
}
