// Opens connections to one database server, with the login from its URL or from a secret.
import type { Connection, Driver } from "./driver.ts";
import type { Login, Secret } from "./secret.ts";
import type { ServerSettings } from "./settings.ts";

/** The query parameters by which a driver would take another user or password. */
const LOGIN_PARAMETER = /^(user|password|uid|pwd)(=|$)/i;

/**
 * A login from a secret is fetched for the first connection and cached. If the server refuses the login, the secret may
 * have been rotated, so it is fetched again.
 */
export class Connector {
  /** Every URL that a driver has been given, so that their passwords and names can be removed from error messages. */
  readonly urls: Set<string>;
  readonly #settings: ServerSettings;
  #cachedUrl: string | undefined;
  #fetching: Promise<string> | undefined;

  constructor(settings: ServerSettings) {
    this.#settings = settings;
    this.urls = new Set([settings.url]);
  }

  async connect(driver: Driver): Promise<Connection> {
    const { url, secret } = this.#settings;
    if (!secret) return driver.connect(url);
    const tried = this.#cachedUrl;
    if (tried === undefined) return driver.connect(await this.#fetchUrl(secret));
    try {
      return await driver.connect(tried);
    } catch (error) {
      if (driver.classifyError(Object(error)) !== "login") throw error;
      const current = await this.#fetchUrl(secret);
      // A server may lock an account after a few refusals, so the same password is not tried twice.
      if (current === tried) throw error;
      return driver.connect(current);
    }
  }

  /** Connections that are opened together share one fetch. */
  #fetchUrl(secret: Secret): Promise<string> {
    this.#fetching ??= import("./secret.ts")
      .then(async ({ fetchLogin }) => {
        this.#cachedUrl = withLogin(this.#settings.url, await fetchLogin(secret));
        this.urls.add(this.#cachedUrl);
        return this.#cachedUrl;
      })
      .finally(() => (this.#fetching = undefined));
    return this.#fetching;
  }
}

function withLogin(url: string, { username, password }: Login): string {
  const [, scheme, address, query = ""] = /^(\w+:\/\/)(?:[^/?#]*@)?([^?]*)\??(.*)$/s.exec(url) ?? [];
  const parameters = query.split("&").filter((parameter) => parameter && !LOGIN_PARAMETER.test(parameter));
  const rest = parameters.length > 0 ? `${address}?${parameters.join("&")}` : address;
  // If the URL has a bare space or percent sign, pg escapes all of it again, which would corrupt the password.
  const escaped = rest.replace(/ |%(?![\da-f]{2})/gi, encodeURIComponent);
  return `${scheme}${encodeURIComponent(username)}:${encodeURIComponent(password)}@${escaped}`;
}
