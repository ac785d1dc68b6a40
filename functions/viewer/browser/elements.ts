// Builds the page's DOM elements, tables and error notices.
import type { Notice } from "../documents.ts";

/** Strings among the children become text nodes. This is the only way in which users' text reaches the page. */
export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  attributes: Readonly<Record<string, string>> = {},
  ...children: readonly (Node | string)[]
): HTMLElementTagNameMap[Tag] {
  const created = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) created.setAttribute(name, value);
  created.append(...children);
  return created;
}

export function byId(id: string): HTMLElement {
  const found = document.getElementById(id);
  if (!found) throw new Error(`The page has no #${id}`);
  return found;
}

/** Escapes text for Leaflet's attribution, which takes HTML. */
export function asHtml(text: string): string {
  return element("span", {}, text).innerHTML;
}

export function hint(text: string): HTMLElement {
  return element("p", { class: "faint" }, text);
}

export function table(rows: readonly (readonly [name: string, ...values: string[]])[]): HTMLElement {
  const lines = rows.map(([name, ...values]) => {
    const cells = values.map((value) => element("td", {}, value));
    return element("tr", {}, element("th", { scope: "row" }, name), ...cells);
  });
  return element("table", {}, ...lines);
}

export function noticeBox({ message, file, line }: Notice, level: "warning" | "error"): HTMLElement {
  const box = element("p", { class: `notice ${level}` }, message);
  if (file !== undefined) box.prepend(element("code", {}, line === undefined ? file : `${file}, line ${line}`));
  return box;
}

export function showAlert(notice: Notice | undefined): void {
  byId("alert").replaceChildren(...(notice ? [noticeBox(notice, "error")] : []));
}

export function showFailure(error: unknown): void {
  showAlert({ message: error instanceof Error ? error.message : String(error) });
}
