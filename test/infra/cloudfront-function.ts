import { execFileSync } from "node:child_process";
import { hasProgram } from "../support/programs.ts";

export const hasNjs = hasProgram("njs", ["-v"]);

/** Runs a CloudFront function on a request in njs, whose subset of JavaScript is close to CloudFront's. */
export function runViewerFunction(code, request) {
  const program = `${code};\nconsole.log(JSON.stringify(handler(JSON.parse(${JSON.stringify(JSON.stringify({ request }))}))));`;
  return JSON.parse(execFileSync("njs", ["-c", program], { encoding: "utf8" }));
}
