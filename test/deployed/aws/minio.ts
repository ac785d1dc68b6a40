// Runs MinIO over TLS: a real S3 server, which checks signatures and policies.

import { spawn } from "node:child_process";
import { once } from "node:events";
import { createServer } from "node:http";
import { Agent, request } from "node:https";
import { join } from "node:path";
import { json, text } from "node:stream/consumers";
import { ListBucketsCommand, S3Client } from "@aws-sdk/client-s3";
import { vi } from "vitest";
import { freePort } from "../../support/ports.ts";
import { installedProgram } from "../../support/programs.ts";
import { scratchFolder } from "../../support/scratch.ts";

export const MINIO = installedProgram("aws/bin/minio");
/** A bucket's host name is `<bucket>.` followed by this. */
export const S3_HOST = "s3.aws.localhost";

const OWNER = { accessKeyId: "owner", secretAccessKey: "owner-secret" };

/** `onEvent` is called with each event that a bucket sends to `eventsArn`. */
export async function startMinio({ region, authority, tls, onEvent }) {
  const webhook = createServer(async (incoming, outgoing) => {
    if (incoming.method === "POST") onEvent({ Records: (await json(incoming)).Records });
    outgoing.end();
  });
  await once(webhook.listen(0, "127.0.0.1"), "listening");
  const folder = scratchFolder({ "certs/public.crt": tls.cert, "certs/private.key": tls.key });
  const port = await freePort();
  const env = {
    HOME: folder,
    PATH: process.env.PATH,
    MINIO_ROOT_USER: OWNER.accessKeyId,
    MINIO_ROOT_PASSWORD: OWNER.secretAccessKey,
    MINIO_SITE_REGION: region,
    MINIO_DOMAIN: S3_HOST,
    MINIO_UPDATE: "off",
    MINIO_BROWSER: "off",
    MINIO_NOTIFY_WEBHOOK_ENABLE_EVENTS: "on",
    MINIO_NOTIFY_WEBHOOK_ENDPOINT_EVENTS: `http://127.0.0.1:${webhook.address().port}`,
  };
  const argv = ["server", "--quiet", "--address", `127.0.0.1:${port}`, "--certs-dir", join(folder, "certs")];
  const server = spawn(MINIO, [...argv, join(folder, "data")], { env, stdio: ["ignore", "ignore", "inherit"] });

  const endpoint = `https://127.0.0.1:${port}`;
  const agent = new Agent({ ca: authority.cert, keepAlive: true });
  const clientAs = (credentials) =>
    new S3Client({
      endpoint,
      region,
      credentials,
      forcePathStyle: true,
      requestChecksumCalculation: "WHEN_REQUIRED",
      requestHandler: { httpsAgent: agent },
    });
  const s3 = clientAs(OWNER);
  await vi.waitFor(() => s3.send(new ListBucketsCommand({})), { timeout: 60_000, interval: 200 });

  return {
    port,
    agent,
    /** A client for the account's owner, who may do anything. */
    s3,
    clientAs,
    eventsArn: `arn:minio:sqs:${region}:EVENTS:webhook`,

    /** Returns temporary credentials that may do what these statements allow on S3, and no more. */
    async assumeRole(statements) {
      const Statement = statements.filter(({ Action }) => [Action].flat().some((action) => action.startsWith("s3:")));
      const Policy = JSON.stringify({ Version: "2012-10-17", Statement });
      const body = String(new URLSearchParams({ Action: "AssumeRole", Version: "2011-06-15", Policy }));
      const headers = { host: `127.0.0.1:${port}`, "content-type": "application/x-www-form-urlencoded" };
      const signer = await s3.config.signer();
      const signed = await signer.sign({ method: "POST", path: "/", headers, body }, { signingService: "sts" });
      const [response] = await once(
        request(endpoint, { method: "POST", headers: signed.headers, agent }).end(body),
        "response",
      );
      const xml = await text(response);
      if (response.statusCode !== 200) throw new Error(xml);
      const field = (name) => new RegExp(`<${name}>(.*?)</`).exec(xml)[1];
      return {
        accessKeyId: field("AccessKeyId"),
        secretAccessKey: field("SecretAccessKey"),
        sessionToken: field("SessionToken"),
      };
    },

    async stop() {
      agent.destroy();
      server.kill("SIGKILL");
      webhook.close().closeAllConnections();
      await once(server, "exit");
    },
  };
}
