// Handles references within an SVG. It refuses those that form a cycle or multiply the work without bound (a "billion
// laughs" file), and expands each use of a `<symbol>`, which Skia does not support, into a nested `<svg>`.
import { InputError } from "../../../../base/errors.ts";
import { childrenOf, descendantsOf, type SvgNode } from "./sanitise.ts";

/** An element is counted each time that it is used. */
const MAX_DRAWN_ELEMENTS = 200_000;
const MAX_CHAIN = 256;

export function resolveReferences(root: SvgNode): void {
  const nodes = descendantsOf(root);
  const byId = new Map<string, SvgNode>();
  for (const node of nodes) {
    const id = node.attributes.get("id");
    // Duplicate ids are removed, so that Skia cannot resolve a reference to an element that was not checked.
    if (id === undefined || byId.has(`#${id}`)) node.attributes.delete("id");
    else byId.set(`#${id}`, node);
  }
  checkCost(root, byId);
  for (const use of nodes.filter(({ name }) => name === "use")) {
    const target = byId.get(use.attributes.get("href") ?? "");
    if (target?.name === "symbol") instantiate(use, target);
  }
  for (const symbol of nodes.filter(({ name }) => name === "symbol")) symbol.name = "defs";
}

function instantiate(use: SvgNode, symbol: SvgNode): void {
  const attributes = new Map(symbol.attributes);
  attributes.delete("id");
  for (const name of ["x", "y", "width", "height"]) {
    const value = use.attributes.get(name);
    if (value !== undefined) attributes.set(name, value);
  }
  use.name = "g";
  use.content = [{ name: "svg", attributes, content: symbol.content }];
}

function checkCost(root: SvgNode, byId: ReadonlyMap<string, SvgNode>): void {
  const costs = new Map<SvgNode, number>();
  function costOf(node: SvgNode, depth: number): number {
    const known = costs.get(node);
    if (known !== undefined) return known;
    if (depth > MAX_CHAIN) throw new InputError("the references in the SVG go round in a circle");
    let cost = childrenOf(node).reduce((sum, child) => sum + costOf(child, depth + 1), 1);
    let perElement = 1;
    for (const [name, value] of node.attributes) {
      const target = byId.get((name === "href" ? value : /url\(\s*(#[^)\s]*)/.exec(value)?.[1]) ?? "");
      if (!target) continue;
      // A pattern is inherited, so it is drawn again for each descendant.
      if (target.name === "pattern" && name !== "href") perElement += costOf(target, depth + 1);
      else cost += costOf(target, depth + 1);
    }
    costs.set(node, cost * perElement);
    return cost * perElement;
  }
  if (costOf(root, 0) <= MAX_DRAWN_ELEMENTS) return;
  throw new InputError(`the SVG would draw over ${MAX_DRAWN_ELEMENTS} elements`, { fault: "limit" });
}
