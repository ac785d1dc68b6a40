import { openStorage, type Stores } from "../../core/api/base.ts";

export function setting(name: string): string {
  const value = process.env[name];
  if (!value) throw new Error(`${name} is not set`);
  return value;
}

/** Opens the two buckets of a deployment. */
export function openDeployedStores(): Stores {
  return { workspace: openStorage(setting("TILEPRESS_DATA")), derived: openStorage(setting("TILEPRESS_TILES")) };
}
