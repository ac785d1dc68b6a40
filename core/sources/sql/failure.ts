// Turns a driver's errors into messages that say what to do, and that reveal no URL, password, user or host.
import { InputError, messageOf } from "../../base/errors.ts";
import type { Driver } from "./driver.ts";
import type { ServerSettings } from "./settings.ts";

const NETWORK: Readonly<Record<string, string>> = {
  ECONNREFUSED: "the server refused the connection",
  ECONNRESET: "the server closed the connection",
  EPIPE: "the server closed the connection",
  ENOTFOUND: "the server's name was not found",
  EAI_AGAIN: "the server's name was not found",
  ENOENT: "its socket, or a certificate that it names, was not found",
  ETIMEDOUT: "the server did not answer",
  EHOSTUNREACH: "the server cannot be reached",
  ENETUNREACH: "the server cannot be reached",
};

/** These match the messages of Node and OpenSSL, since mysql2 and oracledb replace the error's code with their own. */
const CERTIFICATE: readonly (readonly [RegExp, string])[] = [
  [/does not match certificate's altnames/, "is for another host: put a name that the certificate holds in the URL"],
  [/certificate has expired|certificate is not yet valid/, "has expired, or is not valid yet"],
  [
    /self.signed certificate|unable to (verify the first|get (local )?issuer) certificate|certificate signature failure/,
    "is not from a trusted authority: set NODE_EXTRA_CA_CERTS to a PEM file with the authority's certificate",
  ],
];

const CONFLICT = "conflict: it was changed by someone else in the meantime. Nothing was written, so try again";
const SHOWN_CHARACTERS = 400;

/** The result is safe to show to anyone. It has no `cause`, since drivers keep their settings in their errors. */
export function explainFailure(
  error: unknown,
  driver: Driver,
  { variable, secret }: ServerSettings,
  urls: Iterable<string>,
): InputError {
  if (error instanceof InputError) return error;
  const facts = Object(error) as Record<string, unknown>;
  const network = NETWORK[String(facts.code)];
  if (network) return new InputError(`cannot reach the database of ${variable}: ${network}`);
  const message = messageOf(error);
  const certificate = CERTIFICATE.find(([words]) => words.test(message))?.[1];
  if (certificate) return new InputError(`the certificate of the database of ${variable} ${certificate}`);
  switch (driver.classifyError(facts)) {
    case "network":
      return new InputError(`cannot reach the database of ${variable}`);
    case "login":
      return new InputError(
        `the database refused the user or the password in ${secret ? `the secret of ${secret.variable}` : variable}`,
      );
    case "unencrypted":
      return new InputError(
        `the database does not let this user in from here without TLS: add sslmode=verify-full to ${variable}`,
      );
    case "database":
      return new InputError(`the server has no such database as ${variable} names, or not for this user`);
    case "conflict":
      return new InputError(CONFLICT, { fault: "conflict" });
    default:
      return new InputError(`the database says: ${withoutSecrets(message, [...urls]).slice(0, SHOWN_CHARACTERS)}`);
  }
}

function withoutSecrets(message: string, urls: readonly string[]): string {
  const parts = urls.map(privateParts);
  let text = message;
  // The longest secret is removed first, in case one password is part of another.
  for (const secret of parts.flatMap(({ secrets }) => secrets).sort((one, other) => other.length - one.length)) {
    text = text.replaceAll(secret, "…");
  }
  // Names are removed only as whole words, since a name such as "gis" is part of other words.
  for (const name of parts.flatMap(({ names }) => names)) {
    text = text.replace(new RegExp(`(?<!\\w)${name.replace(/[^\w\s]/g, "\\$&")}(?!\\w)`, "gi"), "…");
  }
  return text.replace(/\b\d{1,3}(\.\d{1,3}){3}\b/g, "…").replace(/\s+/g, " ");
}

function privateParts(url: string): { secrets: string[]; names: string[] } {
  const userInfo = /^[^/]*\/\/(.*)@/s.exec(url)?.[1] ?? "";
  const [, host = "", query = ""] = /^[^/]*\/\/(?:.*@)?(\[.*?\]|[^:/?]*)[^?]*\??(.*)$/s.exec(url) ?? [];
  const [user, password = ""] = userInfo.split(/:(.*)/s);
  const settings = [...new URLSearchParams(query)];
  const named = (pattern: RegExp): string[] => settings.flatMap(([name, value]) => (pattern.test(name) ? value : []));
  return {
    secrets: spellings([url, password, ...named(/pass|pwd|key|cert|token/i)]),
    names: spellings([user, host, ...named(/user|host|socket/i)]),
  };
}

function spellings(texts: readonly string[]): string[] {
  const decoded = (text: string): string =>
    new URLSearchParams(`_=${text.replace(/[+&]/g, encodeURIComponent)}`).get("_") ?? "";
  return texts.flatMap((text) => (text ? [text, decoded(text)] : []));
}
