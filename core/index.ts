export { InputError } from "./base/errors.ts";
export { openMap, type MapOptions, type OpenMap, type RenderOptions, type TileOptions } from "./map/open-map.ts";
export type { FeatureInput, Transaction } from "./sources/edit/transaction.ts";
export type { SourceOptions } from "./sources/standalone.ts";
export { openSource, type Source } from "./sources/public.ts";
export type { GeoJsonFeature } from "./sources/query/geojson.ts";
export type { AggregateQuery, Query, Where } from "./sources/query/query.ts";
export type { SourceInfo } from "./sources/query/source-reader.ts";
