// The one TLS endpoint that the functions under test can reach. A request for S3 goes on to MinIO as it was signed. A
// request for SQS, CloudFront or Secrets Manager is first checked against the policy of its access key's role.

import { once } from "node:events";
import { createServer, request as forward } from "node:https";
import { pipeline } from "node:stream/promises";
import { text } from "node:stream/consumers";
import { S3_HOST } from "./minio.ts";

export const API_HOST = "api.aws.localhost";
const JSON_TYPE = { "content-type": "application/x-amz-json-1.0" };
/** A map's tiles are checked again 90 s after a publish. No job depends on how long its delay was. */
const MAX_DELAY_SECONDS = 2;

/** Whether a policy of plain Allow statements, which is all that the stack writes, allows the action. */
function allows(statements, action, resource) {
  return statements.some(({ Effect, Action, Resource }) => {
    return Effect === "Allow" && Action.includes(action) && Resource.includes(resource);
  });
}

/**
 * In the result, `roles` maps an access key to `{ name, statements }`, and `requests` has `{ role, host, action, status
 * }` for each request so far.
 */
export async function startGateway({ tls, minio, sqsEndpoint, arnOf, onInvalidation, secrets }) {
  const open = new Set();
  let dropped = new Set();

  const server = createServer({ ...tls, keepAliveTimeout: 0 }, async (incoming, outgoing) => {
    if (dropped.has(incoming.socket)) return void (gateway.resets++, incoming.socket.destroy());
    open.add(incoming.socket);
    const role = gateway.roles.get(/Credential=([^/]+)/.exec(incoming.headers.authorization)?.[1]);
    const host = incoming.headers.host.replace(/:\d+$/, "");
    const record = { role: role?.name, host, action: `${incoming.method} ${incoming.url}` };
    outgoing.on("finish", () => gateway.requests.push({ ...record, status: outgoing.statusCode }));
    if (host.endsWith(S3_HOST)) return passToMinio(incoming, outgoing).catch(() => outgoing.destroy());
    const { action, resource, answer } = parseCall(incoming, await text(incoming));
    record.action = action;
    const denial = [403, JSON.stringify({ __type: "AccessDeniedException", message: `${action} on ${resource}` })];
    const [status, body] = allows(role?.statements ?? [], action, resource) ? await answer() : denial;
    outgoing.writeHead(status, JSON_TYPE).end(body);
  });

  async function passToMinio(incoming, outgoing) {
    const { method, url: path, headers } = incoming;
    const passed = forward({ host: "127.0.0.1", port: minio.port, agent: minio.agent, method, path, headers });
    const [[answer]] = await Promise.all([once(passed, "response"), pipeline(incoming, passed)]);
    await pipeline(answer, outgoing.writeHead(answer.statusCode, answer.headers));
  }

  function parseCall({ url, headers }, body) {
    const distribution = /\/distribution\/([^/]+)\/invalidation$/.exec(url)?.[1];
    if (distribution) {
      const answer = () => {
        for (const [, path] of body.matchAll(/<Path>(.*?)<\/Path>/g)) onInvalidation(path);
        return [201, "<Invalidation><Id>I1</Id><Status>InProgress</Status></Invalidation>"];
      };
      return { action: "cloudfront:CreateInvalidation", resource: arnOf(distribution.replace(/-id$/, "")), answer };
    }
    const target = headers["x-amz-target"];
    const [service, operation] = target.split(".");
    const call = JSON.parse(body);
    if (service === "secretsmanager") {
      const answer = () => [200, JSON.stringify({ SecretString: JSON.stringify(secrets[call.SecretId]) })];
      return { action: `${service}:${operation}`, resource: call.SecretId, answer };
    }
    for (const entry of call.Entries ?? []) entry.DelaySeconds = Math.min(entry.DelaySeconds, MAX_DELAY_SECONDS);
    const answer = async () => {
      const options = { method: "POST", headers: { ...JSON_TYPE, "x-amz-target": target }, body: JSON.stringify(call) };
      const response = await fetch(sqsEndpoint, options);
      return [response.status, await response.text()];
    };
    return {
      action: `sqs:${operation.replace(/Batch$/, "")}`,
      resource: arnOf(call.QueueUrl.split("/").at(-1)),
      answer,
    };
  }

  await once(server.listen(0, "127.0.0.1"), "listening");
  const gateway = {
    port: server.address().port,
    roles: new Map(),
    requests: [],
    /** How many requests were sent on a dropped connection. */
    resets: 0,
    /** Forgets the open connections without telling their clients, and returns how many they were. */
    dropConnections() {
      dropped = new Set([...open].filter((socket) => !socket.destroyed));
      return dropped.size;
    },
    stop: () => server.close().closeAllConnections(),
  };
  return gateway;
}
