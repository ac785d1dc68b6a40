// The code in functions/ imports core/ only through the files of this folder, which are split by when they are loaded.
// This one is loaded at every start: errors, storage, keys and formats. It must not load the renderer or a large
// library, since even `tilepress --help` and the upload function pay for it.
export { assetPath } from "../base/assets.ts";
export { chunksOf, mapInChunks, streamInChunks } from "../base/chunks.ts";
export { inFile, InputError, messageOf, type Warning } from "../base/errors.ts";
export { formatJson } from "../base/exact-json.ts";
export { suggestion } from "../base/suggestion.ts";
export { decodeText } from "../base/text.ts";
export { CRS84, sameCoordinates, WEB_MERCATOR, WGS84, type Crs } from "../crs/crs.ts";
export { BUILT_IN_GRIDS, tileEnvelope, tilesCovering, WEB_MERCATOR_QUAD, type TileGrid } from "../crs/grid.ts";
export { derivedStorage, isMapName, listMaps, mapNameOf, MAX_NAME_LENGTH } from "../map/workspace.ts";
export {
  findFormat,
  formatOfPath,
  IMAGE_FORMATS,
  isVectorFormat,
  listExtensions,
  MEDIA_TYPES,
  OUTPUT_FORMATS,
  type OutputFormat,
} from "../render/encode/formats.ts";
export { outputsPrefix, parseTileKey, recordKey, tileKey, tilesPrefix, type CachedTileAddress } from "../state/keys.ts";
export type { Stores } from "../state/stores.ts";
export { errorCodeOf, isNotFound } from "../storage/file-errors.ts";
export { locateFile } from "../storage/locate.ts";
export { openStorage } from "../storage/open.ts";
export { VersionConflict, type Storage } from "../storage/storage.ts";
