// The sidebar's tabs, with the keyboard behaviour of the ARIA tabs pattern.
import { byId } from "./elements.ts";

const tabs = [...document.querySelectorAll<HTMLElement>("[role=tab]")];
const phone = matchMedia("(max-width: 700px)");

/** On a phone the panels start closed, and tapping the open panel's tab closes it, to leave room for the map. */
export function setUpTabs(first: string): void {
  const openFirst = (): void => select(phone.matches ? undefined : byId(`${first}-tab`));
  phone.addEventListener("change", openFirst);
  openFirst();
  for (const [index, tab] of tabs.entries()) {
    tab.addEventListener("click", () => {
      const closes = phone.matches && tab.getAttribute("aria-selected") === "true";
      select(closes ? undefined : tab);
    });
    tab.addEventListener("keydown", (event) => {
      const target = { ArrowLeft: index - 1, ArrowRight: index + 1, Home: 0, End: -1 }[event.key];
      if (target === undefined) return;
      const next = tabs.at(target % tabs.length);
      select(next);
      next?.focus();
    });
  }
}

function select(chosen: HTMLElement | undefined): void {
  for (const tab of tabs) {
    tab.setAttribute("aria-selected", String(tab === chosen));
    tab.tabIndex = tab === (chosen ?? tabs[0]) ? 0 : -1;
    byId(tab.getAttribute("aria-controls") ?? "").hidden = tab !== chosen;
  }
}
