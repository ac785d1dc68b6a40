import { isMapName, MAX_NAME_LENGTH } from "../../core/map/workspace.ts";
import { NoSuchMap } from "../../core/service/served-map.ts";

export function checkMapName(name: string): string {
  if (!isMapName(name)) throw new NoSuchMap(name.slice(0, MAX_NAME_LENGTH));
  return name;
}
