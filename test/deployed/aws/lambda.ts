// A stand-in for Lambda. It serves the runtime API to AWS's own runtime client, which runs a bundled function.

import { spawn } from "node:child_process";
import { randomUUID } from "node:crypto";
import { EventEmitter, once } from "node:events";
import { readFileSync } from "node:fs";
import { createServer } from "node:http";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { text } from "node:stream/consumers";
import { LAMBDA_FLAGS } from "../../support/lambda.ts";
import { installedProgram } from "../../support/programs.ts";
import { scratchFolder } from "../../support/scratch.ts";

export const RUNTIME = installedProgram("lambda-runtime/index.mjs");
const MAX_PAYLOAD_BYTES = 6 * 1024 * 1024;

/**
 * Returns a command for Node that may read only the function's and the runtime's files, and write only temporary files.
 */
function confinedNode(folder, runtime, temporary) {
  const readable = [folder, runtime, temporary].map((path) => `--allow-fs-read=${path}`);
  const rights = [...readable, `--allow-fs-write=${temporary}`, "--allow-addons"];
  return [process.execPath, "--permission", ...rights, "--disable-warning=SecurityWarning"];
}

/**
 * Starts one instance of a function, with no environment but `variables` and Lambda's own. The instance takes one event
 * at a time, and is frozen between events. `logs` collects its lines of JSON, and any other line as `{ text }`. `node`
 * returns the command that starts Node, and `slowness` multiplies the time-out for an emulated Node.
 */
export async function startFunction({ name, folder, settings, variables, node = confinedNode, slowness = 1 }) {
  const signals = new EventEmitter();
  const api = createServer({ keepAliveTimeout: 0, requestTimeout: 0 }, async (request, response) => {
    if (request.url.endsWith("/next")) return void signals.emit("waiting", response);
    const body = await text(request);
    response.writeHead(202).end();
    if (request.url.endsWith("/error")) signals.emit("error", new Error(`${name} failed: ${body}`));
    else signals.emit("answer", body);
  });
  await once(api.listen(0, "127.0.0.1"), "listening");
  const temporary = scratchFolder();
  const env = {
    _HANDLER: settings.handler,
    AWS_EXECUTION_ENV: `AWS_Lambda_${settings.runtime}`,
    AWS_LAMBDA_FUNCTION_MEMORY_SIZE: String(settings.memorySize),
    AWS_LAMBDA_FUNCTION_NAME: name,
    AWS_LAMBDA_FUNCTION_VERSION: "$LATEST",
    AWS_LAMBDA_LOG_GROUP_NAME: name,
    AWS_LAMBDA_LOG_STREAM_NAME: name,
    AWS_LAMBDA_NODEJS_USE_ALTERNATIVE_CLIENT_1: "true",
    AWS_LAMBDA_RUNTIME_API: `127.0.0.1:${api.address().port}`,
    LAMBDA_TASK_ROOT: folder,
    LANG: "en_US.UTF-8",
    TMPDIR: temporary,
    TZ: ":UTC",
    ...variables,
  };
  const runtime = scratchFolder({
    "index.mjs": readFileSync(RUNTIME),
    "rapid-client.node.js": readFileSync(join(import.meta.dirname, "native-client.cjs")),
    "loopback.cjs": readFileSync(join(import.meta.dirname, "loopback.cjs")),
  });
  const [program, ...flags] = node(folder, runtime, temporary);
  const argv = [...flags, ...LAMBDA_FLAGS, "--require", join(runtime, "loopback.cjs"), join(runtime, "index.mjs")];
  const child = spawn(program, argv, { cwd: folder, env });
  const logs = [];
  for (const input of [child.stdout, child.stderr]) {
    createInterface({ input }).on("line", (line) => logs.push(line[0] === "{" ? JSON.parse(line) : { text: line }));
  }
  const ended = once(child, "close").then(([code, signal]) => {
    throw new Error(`${name} ended with ${signal ?? code}: ${JSON.stringify(logs.slice(-20))}`);
  });
  const next = async (signal, options) => (await Promise.race([once(signals, signal, options), ended]))[0];
  let waiting = await next("waiting");

  async function invoke(event) {
    const milliseconds = settings.timeout * 1000 * slowness;
    const [answered, asksAgain] = [next("answer", { signal: AbortSignal.timeout(milliseconds) }), nextRequest()];
    child.kill("SIGCONT");
    waiting.setHeader("lambda-runtime-aws-request-id", randomUUID());
    waiting.setHeader("lambda-runtime-invoked-function-arn", name);
    waiting.setHeader("lambda-runtime-deadline-ms", Date.now() + milliseconds);
    waiting.end(JSON.stringify(event));
    const body = await answered.finally(async () => {
      waiting = await asksAgain;
      child.kill("SIGSTOP");
    });
    if (Buffer.byteLength(body) > MAX_PAYLOAD_BYTES) throw new Error(`${name} answered with more than 6 MB`);
    return JSON.parse(body);
  }

  /** The runtime asks for the next event after a failure too. */
  const nextRequest = () => Promise.race([new Promise((resolve) => signals.once("waiting", resolve)), ended]);

  let last = Promise.resolve();
  return {
    logs,
    invoke: (event) => (last = last.catch(() => undefined).then(() => invoke(event))),
    async stop() {
      child.kill("SIGKILL");
      api.close().closeAllConnections();
      await ended.catch(() => undefined);
    },
  };
}
