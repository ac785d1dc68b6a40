// Using a map for more than tiles: composing it for a request, feature info, legends, checks and status.
export { checkStoredMap, type Finding } from "../map/check.ts";
export { composeScene, withClientStyle, withFilter, withStoredStyle, withVariables } from "../map/compose.ts";
export { drawWhole } from "../map/draw-poster.ts";
export { openStyledMap, type OpenMap, type RenderOptions, type TileOptions } from "../map/open-map.ts";
export { identify, type Hit } from "../render/identify.ts";
export { loadTypesetter } from "../render/legend/caption.ts";
export { drawLegend } from "../render/legend/draw.ts";
export { drawLegendEntries } from "../render/legend/entries.ts";
export { pixelView } from "../render/symbols/pixel-view.ts";
export { collectFindings, noticeOf, type Notice } from "../service/status/findings.ts";
export { reportMap, reportMaps, type MapReport } from "../service/status/report.ts";
export { scratchStorage } from "../sources/scratch.ts";
