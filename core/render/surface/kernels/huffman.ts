// Builds canonical Huffman codes (RFC 1951, section 3.2.2). A code is a table with one word for each symbol, stored as
// `bits << 5 | length`. The bits are reversed, because deflate packs Huffman codes from the high bit and all other
// values from the low bit.

const MAX_SYMBOLS: i32 = 288;
const order: usize = memory.data(MAX_SYMBOLS * 4, 4);
const weights: usize = memory.data(MAX_SYMBOLS * 8, 4);
const parents: usize = memory.data(MAX_SYMBOLS * 8, 4);
const firstWords: usize = memory.data(17 * 4, 4);

export function entry(table: usize, index: i32): i32 {
  return load<i32>(table + index * 4);
}

export function setEntry(table: usize, index: i32, value: i32): void {
  store<i32>(table + index * 4, value);
}

/** Builds `code` from the symbols' counts, which must be below 2²². No word is longer than `limit` bits. */
export function fitCode(code: usize, counts: usize, symbols: i32, limit: i32): void {
  // Scaling the counts down shortens the longest word. That is seldom needed, and costs little compression.
  let flattening = 0;
  while (fitLengths(code, counts, symbols, flattening) > limit) flattening += 2;
  assignWords(code, symbols);
}

/** Computes code lengths by Huffman's two-queue method, and returns the longest. */
function fitLengths(code: usize, counts: usize, symbols: i32, flattening: i32): i32 {
  let leaves = 0;
  for (let symbol = 0; symbol < symbols; symbol++) {
    const count = entry(counts, symbol);
    if (count > 0) setEntry(order, leaves++, (max(1, count >> flattening) << 9) | symbol);
  }
  // Decoders require a complete code, which has at least two words.
  for (let symbol = 0; leaves < 2; symbol++) {
    if (entry(counts, symbol) === 0) setEntry(order, leaves++, (1 << 9) | symbol);
  }
  sortOrder(leaves);
  for (let leaf = 0; leaf < leaves; leaf++) setEntry(weights, leaf, entry(order, leaf) >> 9);

  const root = leaves * 2 - 2;
  for (let node = leaves, leaf = 0, join = leaves; node <= root; node++) {
    let weight = 0;
    for (let taken = 0; taken < 2; taken++) {
      const isLeaf = leaf < leaves && (join === node || entry(weights, leaf) <= entry(weights, join));
      const child = isLeaf ? leaf++ : join++;
      weight += entry(weights, child);
      setEntry(parents, child, node);
    }
    setEntry(weights, node, weight);
  }

  const depths = weights;
  setEntry(depths, root, 0);
  for (let node = root - 1; node >= 0; node--) setEntry(depths, node, entry(depths, entry(parents, node)) + 1);
  memory.fill(code, 0, symbols * 4);
  for (let leaf = 0; leaf < leaves; leaf++) setEntry(code, entry(order, leaf) & 511, entry(depths, leaf));
  return entry(depths, 0);
}

/** Shellsort. */
function sortOrder(length: i32): void {
  for (let gap = 40; gap > 0; gap /= 3) {
    for (let i = gap; i < length; i++) {
      const value = entry(order, i);
      let at = i;
      for (; at >= gap && entry(order, at - gap) > value; at -= gap) setEntry(order, at, entry(order, at - gap));
      setEntry(order, at, value);
    }
  }
}

function assignWords(code: usize, symbols: i32): void {
  memory.fill(firstWords, 0, 17 * 4);
  for (let symbol = 0; symbol < symbols; symbol++) {
    const length = entry(code, symbol);
    if (length > 0) setEntry(firstWords, length + 1, entry(firstWords, length + 1) + 1);
  }
  for (let length = 2; length < 16; length++) {
    setEntry(firstWords, length, (entry(firstWords, length - 1) + entry(firstWords, length)) << 1);
  }
  for (let symbol = 0; symbol < symbols; symbol++) {
    const length = entry(code, symbol);
    if (length === 0) continue;
    const word = entry(firstWords, length);
    setEntry(firstWords, length, word + 1);
    setEntry(code, symbol, ((reversed(word) >> (16 - length)) << 5) | length);
  }
}

function reversed(word: i32): i32 {
  word = ((word & 0x5555) << 1) | ((word >> 1) & 0x5555);
  word = ((word & 0x3333) << 2) | ((word >> 2) & 0x3333);
  word = ((word & 0x0f0f) << 4) | ((word >> 4) & 0x0f0f);
  return ((word & 0xff) << 8) | (word >> 8);
}
