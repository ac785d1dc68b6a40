// The page's requests to the service. URLs are relative to the page, so that the viewer works under any prefix.

export function mapUrl(name: string, document: string): string {
  return `viewer/maps/${encodeURIComponent(name)}/${document}`;
}

export function tileTemplate(name: string, suffix: string = ""): string {
  return `tiles/${encodeURIComponent(name)}/{z}/{x}/{y}${suffix}.png`;
}

/** Rejects with the service's error message, whether it came as text or as a WMS exception. */
export async function fetchOk(url: string): Promise<Response> {
  const response = await fetch(url).catch(() => {
    throw new Error("The service cannot be reached.");
  });
  if (response.headers.get("content-type")?.startsWith("text/xml")) {
    const report = new DOMParser().parseFromString(await response.text(), "text/xml");
    throw new Error(report.documentElement.textContent?.trim());
  }
  if (!response.ok) throw new Error((await response.text()).trim());
  return response;
}

export async function fetchJson<Document>(url: string): Promise<Document> {
  return JSON.parse(await (await fetchOk(url)).text(), keepDigits) as Document;
}

/** Keeps the digits of a 64-bit integer, in browsers that pass a value's source text to the reviver. */
function keepDigits(_key: string, value: unknown, context?: { readonly source?: string }): unknown {
  return typeof value === "number" && Math.abs(value) > Number.MAX_SAFE_INTEGER ? (context?.source ?? value) : value;
}
