// Parses GeoServer's dynamic symbolizers: text with embedded ECQL, such as `icons/${kind}.svg`.
import { InputError } from "../base/errors.ts";
import { parseEcqlExpression } from "./ecql.ts";
import { concatenation, literal, type Expression } from "./expression.ts";
import { mapExpression } from "./inspect.ts";

/** A backslash escapes `$`, `}` and itself. `line` is the style's line number, for error messages. */
export function parseTemplate(text: string, line: number): Expression {
  if (!text.includes("${")) return literal(text);
  const pieces: Expression[] = [];
  let pending = "";
  let isInside = false;
  for (const token of text.split(/(\\[$}\\]|\$\{|\})/)) {
    if (token === (isInside ? "}" : "${")) {
      if (isInside) pieces.push(embedded(pending, line));
      else if (pending !== "") pieces.push(literal(pending));
      pending = "";
      isInside = !isInside;
    } else pending += /^\\[$}\\]$/.test(token) ? token[1] : token;
  }
  if (isInside) throw new InputError('"${" has no closing "}"', { line });
  return concatenation(pending === "" ? pieces : [...pieces, literal(pending)]);
}

function embedded(ecql: string, line: number): Expression {
  try {
    const expression = parseEcqlExpression(ecql);
    return mapExpression(expression, (node) =>
      node.kind === "property" || node.kind === "call" ? { ...node, line } : node,
    );
  } catch (error) {
    throw error instanceof InputError ? new InputError(error.reason, { line, fault: error.fault }) : error;
  }
}
