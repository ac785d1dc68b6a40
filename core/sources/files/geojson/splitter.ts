// Splits streamed GeoJSON into the text of each feature by counting brackets, in a collection, a list or a sequence.
// `JSON.parse` then reads each feature, several times faster than a streaming parser would.
import { InputError } from "../../../base/errors.ts";
import { MAX_FEATURE_BYTES, tooLarge } from "../input.ts";

/** The text of one JSON object. A `collection` is returned after its features, with an empty list in their place. */
export interface JsonObjectText {
  readonly kind: "feature" | "collection";
  readonly text: string;
  readonly line: number;
}

const MAX_DEPTH = 200;
const [QUOTE, BACKSLASH, NEWLINE, COMMA] = [34, 92, 10, 44];
const [OPEN_OBJECT, CLOSE_OBJECT, OPEN_LIST, CLOSE_LIST] = [123, 125, 91, 93];
const BYTE_ORDER_MARK = 0xfeff;
const FEATURES_KEY = /"features"\s*:\s*$/;

export class FeatureSplitter {
  #line: number = 1;
  #depth: number = 0;
  #inString: boolean = false;
  #isEscaped: boolean = false;
  /** The depth at which features start: 1 in a list, 2 in a collection's `features`, and otherwise 0. */
  #featureDepth: number = 0;
  /** The text of the current object from earlier chunks, and the line on which the object starts. */
  #pending: string = "";
  #pendingLine: number = 1;
  /** The text of the current collection before its features. */
  #head: { text: string; line: number } | undefined;

  write(text: string): JsonObjectText[] {
    const objectTexts: JsonObjectText[] = [];
    let start = 0;
    let at = this.#inString ? this.#endOfString(text, 0) + 1 : 0;
    for (; at < text.length; at++) {
      const code = text.charCodeAt(at);
      if (code === NEWLINE) this.#line++;
      if (this.#depth === this.#featureDepth) {
        this.#between(code, text, at);
        start = at;
      } else if (code === QUOTE) {
        at = this.#endOfString(text, at + 1);
      } else if (code === OPEN_OBJECT || code === OPEN_LIST) {
        if (++this.#depth > MAX_DEPTH) throw this.#error(`its JSON nests more than ${MAX_DEPTH} deep`, "limit");
        if (this.#depth === 2 && this.#featureDepth === 0 && code === OPEN_LIST)
          this.#enterIfFeatures(text.slice(start, at));
      } else if ((code === CLOSE_OBJECT || code === CLOSE_LIST) && --this.#depth === this.#featureDepth) {
        objectTexts.push(this.#finish(text.slice(start, at + 1)));
      }
    }
    if (this.#depth > this.#featureDepth) this.#pending += text.slice(start);
    if (this.#pending.length > MAX_FEATURE_BYTES) throw tooLarge(this.#pendingLine);
    return objectTexts;
  }

  end(): void {
    if (this.#depth === 0) return;
    if (this.#depth > this.#featureDepth) this.#line = this.#pendingLine;
    throw this.#error("is truncated, or lacks a closing bracket or quote: it ends in the middle of its JSON");
  }

  /** Handles a character between features. Commas, spaces and the record separator of RFC 8142 are skipped. */
  #between(code: number, text: string, at: number): void {
    if (code === OPEN_OBJECT) {
      this.#depth++;
      this.#pendingLine = this.#line;
    } else if (code === OPEN_LIST && this.#featureDepth === 0) {
      this.#depth = this.#featureDepth = 1;
    } else if (code === CLOSE_LIST && this.#featureDepth > 0) {
      this.#depth--;
      this.#featureDepth = 0;
      this.#pending = this.#head ? `${this.#head.text}[` : "";
      this.#pendingLine = this.#head?.line ?? this.#line;
    } else if (code > 32 && code !== COMMA && code !== BYTE_ORDER_MARK) {
      throw this.#error(`is not GeoJSON: ${JSON.stringify(text.slice(at, at + 20))} stands where a feature should`);
    }
  }

  #enterIfFeatures(before: string): void {
    if (this.#head || !FEATURES_KEY.test((before.length < 64 ? this.#pending + before : before).slice(-64))) return;
    this.#head = { text: this.#pending + before, line: this.#pendingLine };
    this.#pending = "";
    this.#featureDepth = 2;
  }

  #finish(rest: string): JsonObjectText {
    const kind = this.#featureDepth === 0 && this.#head ? "collection" : "feature";
    const objectText: JsonObjectText = { kind, text: this.#pending + rest, line: this.#pendingLine };
    if (kind === "collection") this.#head = undefined;
    this.#pending = "";
    return objectText;
  }

  /** Returns the index of the closing quote, or the end of the text if the string continues in the next chunk. */
  #endOfString(text: string, from: number): number {
    let at = this.#isEscaped ? from + 1 : from;
    for (; at < text.length; at++) {
      const code = text.charCodeAt(at);
      if (code === QUOTE) break;
      if (code === BACKSLASH) at++;
      else if (code === NEWLINE) throw this.#error("is not valid JSON: a string has no closing quote");
    }
    this.#inString = at >= text.length;
    this.#isEscaped = at > text.length;
    return at;
  }

  #error(reason: string, fault?: "limit"): InputError {
    return new InputError(reason, { line: this.#line, fault });
  }
}
