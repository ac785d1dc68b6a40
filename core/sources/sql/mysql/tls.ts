import { isIP, type Socket } from "node:net";
import type mysql from "mysql2";

/**
 * Makes Node check the server's certificate against the host when that is an IP address. mysql2 passes no server name
 * in that case, and Node would otherwise check the certificate against "localhost".
 */
export function verifyAgainstAddress(client: mysql.Connection): void {
  const { host = "" } = client.config;
  if (isIP(host)) Object.assign((client as unknown as { stream: Socket }).stream, { _host: host });
}
