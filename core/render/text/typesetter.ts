// Lays out a label's text in one style: breaks it into lines, shapes the lines and stacks them into a block.

import { stackLines, type BlockOptions, type TextBlock } from "./block.ts";
import { FontStack, type FontRequest } from "./font-stack.ts";
import type { FontLibrary } from "./fonts.ts";
import { isSimpleText, layOutLine, type Spacing } from "./line.ts";
import { shorten, wrap } from "./wrap.ts";

/** How text is laid out, apart from its fonts. */
export interface TextLayoutOptions extends Spacing, BlockOptions {
  /** The width in pixels at which lines are wrapped, or 0 for no wrapping. */
  readonly wrapWidth: number;
}

/** The largest block allowed. Longer text is wrapped and, if that is not enough, truncated with an ellipsis. */
export interface TextLimits {
  /** In pixels. */
  readonly width: number;
  readonly lines: number;
}

const MAX_TEXT_LENGTH = 1000;
const MAX_CACHED_TEXTS = 2048;
const NEWLINE = /\r\n|[\n\r\u0085\u2028\u2029]/;
const CONTROL = /\p{Cc}/gu;

/** Caches the blocks that it lays out, by their text. */
export class Typesetter {
  /** The size of the first font, in pixels. */
  readonly size: number;
  private readonly library: FontLibrary;
  private readonly requests: readonly FontRequest[];
  private readonly options: TextLayoutOptions;
  private readonly limits: TextLimits;
  private readonly stack: FontStack;
  private readonly unlimitedBlocks: Map<string, TextBlock> = new Map();
  private readonly limitedBlocks: Map<string, TextBlock> = new Map();
  private smaller: Typesetter | undefined = undefined;

  constructor(library: FontLibrary, requests: readonly FontRequest[], options: TextLayoutOptions, limits: TextLimits) {
    this.library = library;
    this.requests = requests;
    this.options = options;
    this.limits = limits;
    this.stack = new FontStack(library, requests);
    this.size = requests[0].size;
  }

  /** If `isLimited`, the block is kept within the typesetter's `TextLimits`. */
  layOut(text: string, isLimited: boolean): TextBlock {
    const kept = isLimited ? this.limitedBlocks : this.unlimitedBlocks;
    let block = kept.get(text);
    if (block) return block;
    block = this.layOutUncached(text, isLimited);
    if (kept.size === MAX_CACHED_TEXTS) kept.clear();
    kept.set(text, block);
    return block;
  }

  /**
   * Returns an upper bound on the width of a text without laying it out, or Infinity if the text may need shaping or a
   * second line.
   */
  maxSingleLineWidth(text: string): number {
    if (!isSimpleText(text)) return Infinity;
    const { charSpacing, wordSpacing, wrapWidth } = this.options;
    const width = this.stack.advanceOf(text) + text.length * (Math.max(0, charSpacing) + wordSpacing) + this.size;
    return width <= this.limits.width && width <= (wrapWidth || width) ? width : Infinity;
  }

  /**
   * Returns a typesetter with every font `step` pixels smaller. It is cached, so `step` must not vary between calls.
   */
  shrunk(step: number): Typesetter {
    const requests = this.requests.map((request) => ({ ...request, size: Math.max(step, request.size - step) }));
    return (this.smaller ??= new Typesetter(this.library, requests, this.options, this.limits));
  }

  private layOutUncached(text: string, isLimited: boolean): TextBlock {
    const { stack, options, limits } = this;
    if (options.wrapWidth === 0 && text.length <= MAX_TEXT_LENGTH && isSimpleText(text)) {
      const line = layOutLine(text, stack, options, text);
      if (!isLimited || line.width <= limits.width) return stackLines([line], options);
    }
    const broken = paragraphsOf(text).flatMap((paragraph) =>
      this.linesOf(paragraph, isLimited).map((line) => ({ line, paragraph })),
    );
    const shown = isLimited ? broken.slice(0, limits.lines) : broken;
    const lines = shown.map(({ line, paragraph }, index) => {
      const fits = this.fitTest(paragraph, options, limits.width);
      const isCut = isLimited && (!fits(line) || (index === shown.length - 1 && shown.length < broken.length));
      return layOutLine(isCut ? shorten(line, fits) : line, stack, options, paragraph);
    });
    return stackLines(lines, options);
  }

  private linesOf(paragraph: string, isLimited: boolean): string[] {
    const { options } = this;
    // GeoServer wraps lines before it applies spacing, and measures them in whole pixels.
    const unspaced = { ...options, charSpacing: 0, wordSpacing: 0 };
    const lines =
      options.wrapWidth > 0
        ? wrap(paragraph, this.fitTest(paragraph, unspaced, Math.floor(options.wrapWidth) + 1))
        : [paragraph];
    return isLimited ? lines.flatMap((line) => wrap(line, this.fitTest(paragraph, options, this.limits.width))) : lines;
  }

  private fitTest(paragraph: string, spacing: Spacing, width: number): (line: string) => boolean {
    return (line) => layOutLine(line, this.stack, spacing, paragraph).width <= width;
  }
}

/**
 * Splits a text at its newlines. It normalizes to NFC, because fonts draw composed letters best and few need shaping.
 */
function paragraphsOf(text: string): string[] {
  const kept = text.length > MAX_TEXT_LENGTH ? `${text.slice(0, MAX_TEXT_LENGTH - 1)}…` : text;
  return kept
    .normalize()
    .split(NEWLINE)
    .map((paragraph) => paragraph.replaceAll(CONTROL, " ").trim());
}
