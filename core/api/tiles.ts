// Loading maps and drawing their tiles and images. A cold tile function loads all of this before its first tile, so
// whatever a tile does not need belongs in maps.ts.
export type { LoadedMap } from "../map/load.ts";
export { MAX_ZOOM } from "../map/map-file-schema.ts";
export { readMapFile } from "../map/map-file.ts";
export { manifestKey } from "../map/overview-manifest.ts";
export { geographicBounds, imageView, tileView, type ImageViewOptions } from "../map/views.ts";
export { LayerCache } from "../render/compile/layer-cache.ts";
export { encodeImage } from "../render/encode/image.ts";
export { drawBitmap, drawImage } from "../render/render.ts";
export type { Layer, Scene } from "../render/scene.ts";
export { StyleAssets } from "../render/style-assets.ts";
export { PixelSurface } from "../render/surface/pixel-surface.ts";
export type { Colour } from "../render/surface/surface.ts";
export { PIXEL_SIZE, STANDARD_DPI, type View } from "../render/view.ts";
export { NoSuchMap } from "../service/served-map.ts";
export { TileService, type TileAnswer } from "../service/tile-service.ts";
export { chooseStyle, parseSld, parseSldLayers, type StyledLayer } from "../style/sld/parse.ts";
