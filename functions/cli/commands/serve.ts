// `tilepress serve`: runs the HTTP server of functions/serve until it is interrupted.

import { statSync } from "node:fs";
import { InvalidArgumentError, Option, type Command } from "commander";
import { InputError, listMaps, messageOf, openStorage } from "../../../core/api/base.ts";
import { parsePublicUrl } from "../../http/public-url.ts";
import type { LogFormat } from "../../serve/request-log.ts";
import { between, defaultThreads, parseCount, parsePositive, parseThreads } from "../arguments.ts";

interface ServeOptions {
  readonly port: number;
  readonly host: string;
  readonly tiles?: string;
  readonly publicUrl?: string;
  readonly threads?: number;
  readonly timeout: number;
  readonly log?: LogFormat;
}

const MAX_TIMEOUT_SECONDS = 86_400;

export function register(program: Command): void {
  program
    .command("serve")
    .description("serve a workspace's maps as tiles, WMS and WMTS, with a viewer")
    .argument("[workspace]", "a folder or s3://bucket/prefix", ".")
    .option("-p, --port <number>", "the port to listen on; 0 takes a free port", between(0, 65535, parseCount), 8080)
    .option("--host <address>", "the address to listen on; 0.0.0.0 accepts other machines", "127.0.0.1")
    .option("--tiles <location>", "where tiles and overviews are kept (default: .tilepress in the workspace)")
    .addOption(
      new Option("--public-url <url>", "the address in TileJSON and capabilities (default: as requested)")
        .env("TILEPRESS_PUBLIC_URL")
        .argParser(parseUrl),
    )
    .option("--threads <number>", "how many threads draw (default: one for each core, up to 8)", parseThreads)
    .option("--timeout <seconds>", "the time limit for one request", between(0, MAX_TIMEOUT_SECONDS, parsePositive), 60)
    .addOption(
      new Option("--log <format>", "the request log (default: text in a terminal, else json)").choices([
        "text",
        "json",
        "none",
      ]),
    )
    .action(serve);
}

async function serve(workspace: string, options: ServeOptions): Promise<void> {
  const names = await listWorkspaceMaps(workspace);
  const { startServer } = await import("../../serve/server.ts");
  const server = await startServer({
    workspace,
    tiles: options.tiles,
    publicUrl: options.publicUrl || undefined,
    host: options.host,
    port: options.port,
    threads: options.threads ?? defaultThreads(),
    timeoutMs: options.timeout * 1000,
    log: options.log ?? (process.stdout.isTTY ? "text" : "json"),
  });
  const maps = names.length === 1 ? `the map ${names[0]}` : `${names.length} maps`;
  console.log(`Serving ${maps} at ${server.url}/`);
  if (names.length === 0) console.error("Put a .fgb or .map.json file in the workspace, and it will show.");
  const interrupted = new Promise((resolve) => process.once("SIGINT", resolve).once("SIGTERM", resolve));
  const stopRefreshing = (await import("../jobs/snapshots.ts")).keepSnapshotsFresh({ workspace, tiles: options.tiles });
  await interrupted;
  await Promise.all([server.close(), stopRefreshing()]);
}

async function listWorkspaceMaps(location: string): Promise<string[]> {
  const workspace = openStorage(location);
  if (!workspace.remote) {
    const found = statSync(location, { throwIfNoEntry: false });
    if (!found) throw new InputError("the folder was not found", { file: location, fault: "missing" });
    if (!found.isDirectory()) throw new InputError("is a file: serve the folder that it is in", { file: location });
  }
  return listMaps(workspace);
}

function parseUrl(text: string): string {
  try {
    return text && parsePublicUrl(text);
  } catch (error) {
    throw new InvalidArgumentError(messageOf(error));
  }
}
