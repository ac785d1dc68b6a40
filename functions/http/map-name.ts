import { isMapName, MAX_NAME_LENGTH } from "../../core/api/base.ts";
import { NoSuchMap } from "../../core/api/tiles.ts";

export function checkMapName(name: string): string {
  if (!isMapName(name)) throw new NoSuchMap(name.slice(0, MAX_NAME_LENGTH));
  return name;
}
