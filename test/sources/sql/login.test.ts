// Tests TLS and logins from Secrets Manager, on local PostgreSQL and MariaDB servers and a local mock of AWS.
import { execFile } from "node:child_process";
import { inspect } from "node:util";
import { afterAll, afterEach, beforeAll, beforeEach, describe, expect, test, vi } from "vitest";
import { openSource } from "../../../core/index.ts";
import { createAuthority, hasOpenssl } from "../../support/certificates.ts";
import { hasMariaDb, hasPostgis, PASSWORD, startMariaDb, startPostgis } from "../../support/databases.ts";
import { ARN, startSecretsManager } from "../../support/secrets-manager.ts";
import { CLI } from "../../support/serve.ts";

const LOGIN = `cartographer:${encodeURIComponent(PASSWORD)}@`;
const ROTATED = "s3cret ü@:/?#%41&+[]$";
const PRIVATE = /s3cret|cartographer|123456789012|localhost|127\.0\.0\.1/;
const UNTRUSTED = "TILEPRESS_DB_CITY is not from a trusted authority: set NODE_EXTRA_CA_CERTS";
const OTHER_HOST = "TILEPRESS_DB_CITY is for another host";

let secrets;
let arns = 0;
beforeEach(async () => {
  secrets = await startSecretsManager();
  secrets.value = JSON.stringify({ engine: "any", username: "cartographer", password: PASSWORD });
  vi.stubEnv("AWS_ENDPOINT_URL", secrets.endpoint);
});
afterEach(async () => {
  vi.unstubAllEnvs();
  await secrets.stop();
});

/** Each call names another secret, so that no test finds a login cached. */
function useSecret(url) {
  vi.stubEnv("TILEPRESS_DB_OLD_TOWN", url);
  vi.stubEnv("TILEPRESS_LOGIN_OLD_TOWN", `${ARN}${++arns}`);
}

/** Closing the source closes its connection, so the next call logs in again. */
async function countWells() {
  const source = await openSource("db:old-town/wells");
  return source.count().finally(() => source.close());
}

async function failure() {
  const error = await countWells().catch((thrown) => thrown);
  expect(inspect(error, { depth: 9 })).not.toMatch(PRIVATE);
  return error.message;
}

/** Node reads NODE_EXTRA_CA_CERTS only as it starts. Resolves to the error, or to "ok". */
function connectInChild(url, authority, more = {}) {
  const env = { ...process.env, TILEPRESS_DB_CITY: url, NODE_EXTRA_CA_CERTS: authority?.file ?? "", ...more };
  return new Promise((resolve) =>
    execFile(process.execPath, [CLI, "info", "db:city/wells", "--json"], { env }, (error, _, stderr) =>
      resolve(error ? stderr : "ok"),
    ),
  );
}

const SERVERS = [
  {
    name: "PostgreSQL",
    isInstalled: hasPostgis,
    start: startPostgis,
    url: (authority) => `postgres://${authority}/postgres`,
    verified: "?sslmode=verify-full",
    unverified: "?sslmode=no-verify",
    setPassword: (password) => `ALTER USER cartographer PASSWORD '${password}'`,
  },
  {
    name: "MariaDB",
    isInstalled: hasMariaDb,
    start: startMariaDb,
    url: (authority) => `mariadb://${authority}/maps`,
    verified: '?ssl={"verifyIdentity":true}',
    unverified: '?ssl={"rejectUnauthorized":false}',
    setPassword: (password) => `ALTER USER cartographer@localhost IDENTIFIED BY '${password}'`,
  },
];

for (const kind of SERVERS) {
  describe.skipIf(!kind.isInstalled() || !hasOpenssl())(kind.name, () => {
    let authority, named, numbered;
    const urlOf = (server, host, query, login = LOGIN) => kind.url(`${login}${host}:${server.port}`) + query;
    async function start(names) {
      const server = await kind.start({ tls: authority.issue(names) });
      await server.run(`CREATE TABLE wells (id int PRIMARY KEY, geom geometry);
        INSERT INTO wells VALUES (1, ST_GeomFromText('POINT (8 47)', 4326))`);
      return server;
    }
    beforeAll(async () => {
      authority = createAuthority("Ours");
      named = await start("DNS:localhost");
      numbered = await start("IP:127.0.0.1");
    });
    afterAll(() => Promise.all([named?.stop(), numbered?.stop()]));

    describe("over TLS", () => {
      test("the documented URL connects by a name or an address that the certificate holds", async () => {
        expect(await connectInChild(urlOf(named, "localhost", kind.verified), authority)).toBe("ok");
        expect(await connectInChild(urlOf(numbered, "127.0.0.1", kind.verified), authority)).toBe("ok");
      });

      test("it refuses a certificate from another authority", async () => {
        for (const trusted of [undefined, createAuthority("Theirs")]) {
          expect(await connectInChild(urlOf(named, "localhost", kind.verified), trusted)).toContain(UNTRUSTED);
        }
      });

      test("it refuses a certificate for another host, and shows neither name", async () => {
        for (const url of [urlOf(numbered, "localhost", kind.verified), urlOf(named, "127.0.0.1", kind.verified)]) {
          const message = await connectInChild(url, authority);
          expect(message).toContain(OTHER_HOST);
          expect(message).not.toMatch(PRIVATE);
        }
      });

      test("a URL that asks for no verification gets none", async () => {
        expect(await connectInChild(urlOf(numbered, "localhost", kind.unverified))).toBe("ok");
      });

      if (kind.name === "MariaDB") {
        test("the name is not checked unless the URL asks for that", async () => {
          for (const more of [{}, { verifyIdentity: false }, { ca: authority.cert }]) {
            const query = `?ssl=${encodeURIComponent(JSON.stringify({ rejectUnauthorized: true, ...more }))}`;
            expect(await connectInChild(urlOf(numbered, "localhost", query), authority)).toBe("ok");
          }
        });
      } else {
        test("the name is not checked where the URL says so", async () => {
          const query = `?uselibpqcompat=true&sslmode=verify-ca&sslrootcert=${authority.file}`;
          expect(await connectInChild(urlOf(numbered, "localhost", query))).toBe("ok");
        });

        test("a server that demands TLS is not taken to have refused the password", async () => {
          expect(await connectInChild(urlOf(named, "localhost", ""))).toContain("add sslmode=verify-full");
        });
      }
    });

    describe("with the login in a secret", () => {
      const openUrl = (login = "", more = "") => urlOf(named, "localhost", kind.unverified + more, login);
      afterEach(() => named.run(kind.setPassword(PASSWORD)));

      test("the command logs in over verified TLS", async () => {
        const url = urlOf(named, "localhost", kind.verified, "");
        expect(await connectInChild(url, authority, { TILEPRESS_LOGIN_CITY: ARN })).toBe("ok");
        expect(secrets.requests).toEqual([{ target: "secretsmanager.GetSecretValue", region: "eu-north-1", id: ARN }]);
      });

      test("one fetch serves every connection, and leaves no socket open", async () => {
        useSecret(openUrl());
        expect(await Promise.all([countWells(), countWells(), countWells()])).toEqual([1, 1, 1]);
        expect(await countWells()).toBe(1);
        expect(secrets.requests).toHaveLength(1);
        await expect.poll(secrets.openConnections).toBe(0);
      });

      test("it takes the place of a login in the URL", async () => {
        useSecret(
          openUrl(
            "other:wrong@",
            `&user=other&password=wrong${kind.name === "MariaDB" ? "" : "&application_name=a b"}`,
          ),
        );
        expect(await countWells()).toBe(1);
      });

      test("a rotated password is fetched when the old one is refused", async () => {
        useSecret(openUrl());
        await countWells();
        await named.run(kind.setPassword(ROTATED));
        expect(await failure()).toContain("refused the user or the password in the secret of TILEPRESS_LOGIN_OLD_TOWN");
        secrets.value = JSON.stringify({ username: "cartographer", password: ROTATED });
        expect([await countWells(), await countWells()]).toEqual([1, 1]);
        expect(secrets.requests).toHaveLength(3);
      });

      test("a fetch that failed is tried again", async () => {
        useSecret(openUrl());
        secrets.fault = "AccessDeniedException";
        expect(await failure()).toContain("access is denied");
        secrets.fault = undefined;
        expect(await countWells()).toBe(1);
      });

      test("the login is removed from the server's messages", async () => {
        useSecret(openUrl());
        const quote = kind.name === "MariaDB" ? "`" : '"';
        const sql = `SELECT ${quote}cartographer ${PASSWORD}${quote}, geom FROM wells`;
        await expect(openSource("db:old-town/view", { options: { sql } })).rejects.toThrow(/the database says: .*… …/);
      });
    });
  });
}

describe("a secret that cannot be used", () => {
  beforeEach(() => useSecret("postgres://127.0.0.1:9/city"));

  test.each([
    ["AccessDeniedException", "access is denied. Allow secretsmanager:GetSecretValue"],
    ["DecryptionFailure", "its KMS key cannot decrypt it"],
    ["ResourceNotFoundException", "there is no such secret"],
    ["ValidationException", "Secrets Manager answered with status 400 (ValidationException)"],
    ["silence", "Secrets Manager did not answer"],
  ])("%s is explained", async (fault, cause) => {
    secrets.fault = fault;
    expect(await failure()).toContain(`cannot read the secret of TILEPRESS_LOGIN_OLD_TOWN: ${cause}`);
  });

  test.each(["s3cret", '{"password":"s3cret"}', '{"username":"cartographer","password":7}', "null", undefined])(
    "the value %s is refused, and not shown",
    async (value) => {
      secrets.value = value;
      expect(await failure()).toContain('TILEPRESS_LOGIN_OLD_TOWN must be JSON with the strings "username" and');
    },
  );

  test("a password in place of the ARN is neither shown nor sent", async () => {
    vi.stubEnv("TILEPRESS_LOGIN_OLD_TOWN", "cartographer:s3cret");
    expect(await failure()).toContain("TILEPRESS_LOGIN_OLD_TOWN must be a secret's ARN");
    expect(secrets.requests).toEqual([]);
  });
});
