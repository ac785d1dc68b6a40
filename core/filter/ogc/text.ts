// The rules for white space in literals, and in mixed content such as a label made of text and expressions.
import type { XmlElement, XmlText } from "../../base/xml.ts";
import { concatenation, literal, type Expression } from "../expression.ts";
import type { Read } from "./operators.ts";

/** How white space between the pieces of mixed content is treated. CDATA is always kept as it is. */
export type Spacing = "trim" | "collapse";

/** Returns a literal's text. Its spaces are kept, except for the line breaks and indentation of an XML formatter. */
export function literalText({ content }: XmlElement): string {
  const pieces = content.filter((piece): piece is XmlText => "text" in piece);
  if (pieces.some(({ isCdata }) => isCdata)) {
    return pieces.map(({ text, isCdata }) => (isCdata || !isIndentation(text) ? text : "")).join("");
  }
  const text = pieces[0]?.text ?? "";
  if (/^\n+$/.test(text)) return text;
  const leading = text.slice(0, text.length - text.trimStart().length);
  const trailing = text.slice(text.trimEnd().length);
  return isIndentation(leading) || isIndentation(trailing) ? text.trim() : text;
}

function isIndentation(text: string): boolean {
  return text.includes("\n") && text.trim() === "";
}

export function mixedContent({ content }: XmlElement, spacing: Spacing, read: Read): Expression | undefined {
  const pieces = content.flatMap((piece, position) => {
    if (!("text" in piece)) return [read(piece)];
    if (piece.isCdata) return [literal(piece.text)];
    let text = piece.text.replace(/[ \t\r\n]+/g, " ");
    if (spacing === "trim" || position === 0 || isSpacedCdata(content[position - 1])) text = text.replace(/^ /, "");
    if (spacing === "trim" || position === content.length - 1 || isSpacedCdata(content[position + 1]))
      text = text.replace(/ $/, "");
    return text === "" ? [] : [literal(text)];
  });
  return pieces.length === 0 ? undefined : concatenation(pieces);
}

/** CDATA that starts or ends with white space states the spacing exactly, so white space beside it is dropped. */
function isSpacedCdata(piece: XmlElement | XmlText | undefined): boolean {
  return piece !== undefined && "text" in piece && piece.text !== piece.text.trim();
}
