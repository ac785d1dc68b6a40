// Writes tokens as deflate blocks with dynamic Huffman codes (RFC 1951). Every token has the same layout, so that
// writing it needs no branch. Its low 10 bits index one table of code words for literals, lengths and distance symbols,
// the next 4 bits count its extra bits, and the remaining bits are those extra bits.

import { entry, fitCode, setEntry } from "./huffman";

export const MAX_MATCH: i32 = 258;
export const MAX_DISTANCE: i32 = 32768;

const END_OF_BLOCK: i32 = 256;
const LITERAL_SYMBOLS: i32 = 286;
const DISTANCE_SYMBOLS: i32 = 30;
const FIRST_LENGTH: i32 = 256;
const FIRST_DISTANCE: i32 = 512;
const WORDS: i32 = FIRST_DISTANCE + DISTANCE_SYMBOLS;
const LENGTH_ORDER: usize = memory.data<u8>([16, 17, 18, 0, 8, 7, 9, 6, 10, 5, 11, 4, 12, 3, 13, 2, 14, 1, 15]);

const words: usize = memory.data(WORDS * 4, 4);
const wordCounts: usize = memory.data(WORDS * 4, 4);
const symbolCounts: usize = memory.data(LITERAL_SYMBOLS * 4, 4);
/** The literal and length code, and after it the distance code. */
const codes: usize = memory.data((LITERAL_SYMBOLS + DISTANCE_SYMBOLS) * 4, 4);
const lengthCode: usize = memory.data(19 * 4, 4);
const header: usize = memory.data((LITERAL_SYMBOLS + DISTANCE_SYMBOLS) * 4, 4);

let output: usize = 0;
let pending: u64 = 0;
let pendingBits: u64 = 0;

export function lengthToken(length: i32): i32 {
  return FIRST_LENGTH + length - 3;
}

export function distanceToken(distance: i32): i32 {
  const value = distance - 1;
  const bits = 30 - clz(value | 2);
  return (FIRST_DISTANCE + bits * 2 + (value >> bits)) | (bits << 10) | ((value & ((1 << bits) - 1)) << 14);
}

/** Begins a zlib stream. */
export function beginStream(address: usize): void {
  output = address;
  pending = pendingBits = 0;
  put(0x0178, 16);
}

/** Ends the zlib stream, and returns the address after it. */
export function endStream(adler: u32): usize {
  put(0, i32(-pendingBits) & 7);
  store<u32>(output, bswap(adler));
  return output + 4;
}

function put(value: i32, bits: i32): void {
  pending |= u64(value) << pendingBits;
  pendingBits += bits;
  store<u64>(output, pending);
  output += usize(pendingBits >> 3);
  pending >>= pendingBits & 56;
  pendingBits &= 7;
}

function putWord(word: i32): void {
  put(word >> 5, word & 31);
}

export function putBlock(tokens: usize, end: usize, last: bool): void {
  memory.fill(wordCounts, 0, WORDS * 4);
  for (let at = tokens; at < end; at += 4) {
    const word = load<i32>(at) & 1023;
    setEntry(wordCounts, word, entry(wordCounts, word) + 1);
  }
  fitCodes();
  put(last ? 0b101 : 0b100, 3);
  /** Writes the code lengths of a dynamic block (RFC 1951, section 3.2.7). */
  putCodes();
  putTokens(tokens, end);
  putWord(entry(codes, END_OF_BLOCK));
}

/** Returns the number of extra bits for a match length. `value` is the length minus 3. */
function lengthBits(value: i32): i32 {
  return value < 8 || value === 255 ? 0 : 29 - clz(value);
}

function lengthSymbol(value: i32): i32 {
  const bits = lengthBits(value);
  return value === 255 ? 285 : 257 + bits * 4 + (value >> bits);
}

function fitCodes(): void {
  memory.fill(symbolCounts, 0, LITERAL_SYMBOLS * 4);
  memory.copy(symbolCounts, wordCounts, 256 * 4);
  setEntry(symbolCounts, END_OF_BLOCK, 1);
  for (let value = 0; value < 256; value++) {
    const symbol = lengthSymbol(value);
    setEntry(symbolCounts, symbol, entry(symbolCounts, symbol) + entry(wordCounts, FIRST_LENGTH + value));
  }
  const distanceCode = codes + LITERAL_SYMBOLS * 4;
  fitCode(codes, symbolCounts, LITERAL_SYMBOLS, 15);
  fitCode(distanceCode, wordCounts + FIRST_DISTANCE * 4, DISTANCE_SYMBOLS, 15);

  memory.copy(words, codes, 256 * 4);
  memory.copy(words + FIRST_DISTANCE * 4, distanceCode, DISTANCE_SYMBOLS * 4);
  for (let value = 0; value < 256; value++) {
    const word = entry(codes, lengthSymbol(value));
    const bits = lengthBits(value);
    setEntry(words, FIRST_LENGTH + value, word + bits + ((value & ((1 << bits) - 1)) << ((word & 31) + 5)));
  }
}

function putCodes(): void {
  const symbols = LITERAL_SYMBOLS + DISTANCE_SYMBOLS;
  memory.fill(symbolCounts, 0, 19 * 4);
  let entries = 0;
  for (let i = 0; i < symbols;) {
    let zeros = 0;
    while (zeros < 138 && i + zeros < symbols && entry(codes, i + zeros) === 0) zeros++;
    const symbol = zeros >= 11 ? 18 : zeros >= 3 ? 17 : entry(codes, i) & 31;
    setEntry(header, entries++, (zeros << 5) | symbol);
    setEntry(symbolCounts, symbol, entry(symbolCounts, symbol) + 1);
    i += zeros >= 3 ? zeros : 1;
  }
  fitCode(lengthCode, symbolCounts, 19, 7);
  put(LITERAL_SYMBOLS - 257, 5);
  put(DISTANCE_SYMBOLS - 1, 5);
  put(19 - 4, 4);
  for (let i = 0; i < 19; i++) put(entry(lengthCode, load<u8>(LENGTH_ORDER + i)) & 31, 3);
  for (let i = 0; i < entries; i++) {
    const symbol = entry(header, i) & 31;
    putWord(entry(lengthCode, symbol));
    if (symbol === 17) put((entry(header, i) >> 5) - 3, 3);
    if (symbol === 18) put((entry(header, i) >> 5) - 11, 7);
  }
}

/** Does the same as `put` for each token, but keeps the state in locals for speed. */
function putTokens(tokens: usize, end: usize): void {
  let to = output;
  let bits = pending;
  let count = pendingBits;
  for (let at = tokens; at < end; at += 4) {
    const token = load<i32>(at);
    const word = entry(words, token & 1023);
    bits |= u64((word >> 5) | ((token >> 14) << word)) << count;
    count += (word & 31) + ((token >> 10) & 15);
    store<u64>(to, bits);
    to += usize(count >> 3);
    bits >>= count & 56;
    count &= 7;
  }
  output = to;
  pending = bits;
  pendingBits = count;
}
