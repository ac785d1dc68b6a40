// Parsers for the values of flags. Each throws a message that tells the user what to give instead.

import { availableParallelism } from "node:os";
import { InvalidArgumentError } from "commander";
import type { Envelope } from "../../core/api/spatial.ts";

const MAX_THREADS = 256;
/** Each thread has its own caches, so a large machine does not get a thread for every core unless the user asks. */
const MAX_DEFAULT_THREADS = 8;

/** Parses a comma-separated list. An item that is not a number becomes NaN. */
export function parseNumbers(text: string): number[] {
  return text.split(",").map((part) => (part.trim() === "" ? NaN : Number(part)));
}

export function parseBbox(text: string): Envelope {
  const numbers = parseNumbers(text);
  if (numbers.length !== 4 || !numbers.every(Number.isFinite)) {
    throw new InvalidArgumentError("Give four numbers: west,south,east,north.");
  }
  return numbers as Envelope;
}

export function parseCount(text: string): number {
  if (!/^\d+$/.test(text)) throw new InvalidArgumentError("Give a whole number.");
  return Number(text);
}

export function parsePositive(text: string): number {
  const number = Number(text);
  if (!(number > 0 && number < Infinity)) throw new InvalidArgumentError("Give a number above 0.");
  return number;
}

/** Returns a parser that calls `parse`, and refuses a number below `least` or above `most`. */
export function between(least: number, most: number, parse: (text: string) => number): (text: string) => number {
  return (text) => {
    const number = parse(text);
    if (number < least || number > most) throw new InvalidArgumentError(`Give a number from ${least} to ${most}.`);
    return number;
  };
}

export function parseThreads(text: string): number {
  return between(1, MAX_THREADS, parseCount)(text);
}

export function defaultThreads(): number {
  return Math.min(availableParallelism(), MAX_DEFAULT_THREADS);
}

/** The parser for a flag that may be repeated. */
export function collect(value: string, earlier: readonly string[] = []): string[] {
  return [...earlier, value];
}

export function parseFlatGeobufPath(path: string): string {
  if (!path.endsWith(".fgb")) throw new InvalidArgumentError("End it in .fgb.");
  return path;
}
