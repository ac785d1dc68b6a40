// The JSON that the viewer's routes send to its page. The browser code imports these types, so this file imports
// nothing.

export interface Notice {
  readonly message: string;
  readonly file?: string | undefined;
  readonly line?: number | undefined;
}

export interface MapSummary {
  readonly name: string;
  readonly title: string;
  /** Undefined if the map cannot be drawn. */
  readonly drawing?: MapDrawing;
  /** If `drawing` is set as well, the map's last good state is being served. */
  readonly error?: Notice | undefined;
}

export interface MapDrawing {
  readonly revision: string;
  readonly attribution: string | undefined;
  /** West, south, east and north, in degrees. */
  readonly bounds: readonly [number, number, number, number];
  readonly minzoom: number;
  readonly maxzoom: number;
}

export interface Catalogue {
  /** The service's public URL, without a final slash. */
  readonly url: string;
  /** Whether a saved file shows at once, so that the page should watch for changes. */
  readonly live: boolean;
  readonly maps: readonly MapSummary[];
}

export interface MapStatus {
  /** An error stops the map from being drawn, at some zoom at least. */
  readonly findings: readonly (Notice & { readonly severity: "error" | "warning" })[];
  /** The last publish. `at` is in ISO 8601, and `pending` means that cached tiles are still being redrawn. */
  readonly published: { readonly at: string; readonly pending: boolean } | undefined;
  readonly layers: readonly { readonly name: string; readonly crs: string; readonly features: number | undefined }[];
}

/** The layers that show at one zoom, topmost first. A swatch is a `data:` URL. */
export type Legend = readonly {
  readonly title: string;
  readonly entries: readonly { readonly title: string; readonly swatch: string }[];
}[];
