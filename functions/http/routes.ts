// The table of routes: each path pattern, and the handler that serves it.
import { InputError } from "../../core/api/base.ts";
import type { Endpoint } from "./context.ts";
import { getTile } from "./tiles.ts";

export interface Route {
  /** The route's name in the log. */
  readonly operation: string;
  readonly pattern: RegExp;
  /** Whether parameters may be posted as a form. */
  readonly takesForms?: boolean;
  readonly load: () => Promise<Endpoint>;
}

// Every import adds to a cold start, so all handlers but the one for tiles are loaded on first use.
const ROUTES: readonly Route[] = [
  {
    operation: "tile",
    pattern: /^\/tiles\/(?<map>[^/]+)\/(?<tile>.+)$/,
    load: async () => ({ handle: getTile }),
  },
  {
    operation: "tilejson",
    pattern: /^\/tiles\/(?<map>[^/]+)\.json$/,
    load: async () => ({ handle: (await import("./tilejson.ts")).getTileJson }),
  },
  {
    operation: "wms",
    pattern: /^\/wms\/?$/,
    takesForms: true,
    load: async () => (await import("./wms/service.ts")).WMS,
  },
  {
    operation: "wmts",
    pattern: /^\/wmts(?:\/(?<resource>.*))?$/,
    load: async () => (await import("./wmts/service.ts")).WMTS,
  },
  {
    operation: "output",
    pattern: /^\/outputs\/(?<map>[^/]+)\/(?<path>.+)$/,
    load: async () => ({ handle: (await import("./outputs.ts")).getOutput }),
  },
  {
    operation: "maps",
    pattern: /^\/maps\/?$/,
    load: async () => ({ handle: (await import("./maps.ts")).getMaps }),
  },
  {
    operation: "maps",
    pattern: /^\/maps\/(?<map>[^/]+)$/,
    load: async () => ({ handle: (await import("./maps.ts")).getMap }),
  },
  {
    operation: "health",
    pattern: /^\/health$/,
    load: async () => ({ handle: (await import("./health.ts")).getHealth }),
  },
  {
    operation: "viewer",
    pattern: /^\/(?:viewer\/(?<asset>main\.js|style\.css|icon\.svg))?$/,
    load: async () => ({ handle: (await import("../viewer/assets.ts")).getAsset }),
  },
  {
    operation: "viewer",
    pattern: /^\/viewer\/maps\.json$/,
    load: async () => ({ handle: (await import("../viewer/catalogue.ts")).getCatalogue }),
  },
  {
    operation: "viewer",
    pattern: /^\/viewer\/maps\/(?<map>[^/]+)\/(?<detail>status\.json|legend\.json|thumbnail\.png)$/,
    load: async () => ({ handle: (await import("../viewer/details.ts")).getDetail }),
  },
];

export function findRoute(path: string): Route | undefined {
  return ROUTES.find(({ pattern }) => pattern.test(path));
}

export function pathParamsOf({ pattern }: Route, path: string): Record<string, string> {
  const groups: Record<string, string | undefined> = pattern.exec(path)?.groups ?? {};
  try {
    return Object.fromEntries(Object.entries(groups).map(([name, text = ""]) => [name, decodeURIComponent(text)]));
  } catch {
    throw new InputError("the path is not percent-encoded UTF-8");
  }
}
