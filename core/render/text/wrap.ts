// Line wrapping, and truncation with an ellipsis.

/** A line may break after spaces, after a hyphen or slash in a word, and between Chinese or Japanese characters. */
const BREAK =
  /(?<=[ \u200b\u3000])(?![ \u3000])|(?<=\p{L}[-\u2010\u2013/])(?=\p{L})|(?<=[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}、。，）」])(?=[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}（「])/u;
/** Thai, Lao, Burmese and Khmer put no spaces between words, so it takes a dictionary to find them. */
const UNSPACED = /[\u0e00-\u0eff\u1000-\u109f\u1780-\u17ff]/;
const ELLIPSIS = "…";

/** Breaks a paragraph into lines that pass `fits`. A word that is too long stays whole, on a line of its own. */
export function wrap(paragraph: string, fits: (line: string) => boolean): string[] {
  if (fits(paragraph)) return [paragraph];
  const lines: string[] = [];
  let line = "";
  for (const word of paragraph.split(BREAK).flatMap(wordsOf)) {
    if (line !== "" && !fits((line + word).trimEnd())) {
      lines.push(line.trimEnd());
      line = "";
    }
    line += word;
  }
  return [...lines, line.trimEnd()];
}

/** Returns the longest start of a line that fits when an ellipsis is added, with that ellipsis. */
export function shorten(line: string, fits: (line: string) => boolean): string {
  const letters = line.match(/.\p{M}*/gsu) ?? [];
  const cutAt = (count: number): string => letters.slice(0, count).join("").trimEnd() + ELLIPSIS;
  let least = 0;
  for (let most = letters.length; least < most;) {
    const middle = Math.ceil((least + most) / 2);
    if (fits(cutAt(middle))) least = middle;
    else most = middle - 1;
  }
  return cutAt(least);
}

let segmenter: Intl.Segmenter | undefined;

function wordsOf(text: string): string[] {
  if (!UNSPACED.test(text)) return [text];
  segmenter ??= new Intl.Segmenter("en", { granularity: "word" });
  const words: string[] = [];
  for (const { segment, isWordLike } of segmenter.segment(text)) {
    words.push(isWordLike ? segment : (words.pop() ?? "") + segment);
  }
  return words;
}
