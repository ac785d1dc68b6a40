// The interface that every source of features implements, whether it is a file, a database table or generated.
import type { Warning } from "../base/errors.ts";
import type { Column, EvaluationFeature, Expression, Scope } from "../filter/expression.ts";
import type { Envelope } from "../geometry/envelope.ts";
import type { GeometryType } from "../geometry/geometry.ts";

export interface Schema {
  readonly columns: readonly Column[];
  /** Undefined if the types are mixed or unknown. A curve type counts as the straight type that it is read as. */
  readonly geometryType?: GeometryType | undefined;
  readonly hasZ?: boolean;
  readonly hasM?: boolean;
  /** The names that the source has for its CRS, best first, such as `EPSG:2056` or WKT. Empty if it has none. */
  readonly crs: readonly string[];
  readonly envelope?: Envelope | undefined;
  readonly count?: number | undefined;
}

/** A feature decodes its parts on demand. Keeping a feature also keeps the block of bytes that it was read from. */
export interface Feature extends EvaluationFeature {
  /** Writes the geometry's envelope into `box` and returns `box`. An indexed source does so without decoding. */
  envelope(box: Envelope): Envelope;
}

/** The query hints that a source gets. A source must honour `boxes`. It may ignore the other fields. */
export interface Scan {
  /** In the source's CRS. Each feature whose envelope meets any box is returned once. Default: all features. */
  readonly boxes?: readonly Envelope[] | undefined;
  /** An envelope wider than this may belong to a feature that crosses the dateline, so it matches a box at any x. */
  readonly wrapWidth?: number | undefined;
  /** The caller applies this filter anyway, so a source may leave out the features that fail it. */
  readonly filter?: Expression | undefined;
  readonly env?: Scope["env"];
  /** The indexes of the only columns that will be read. */
  readonly columns?: readonly number[] | undefined;
  /** The caller reads only x and y: no attribute, id, Z or M. */
  readonly xyOnly?: boolean | undefined;
  /** Detail finer than this distance, in source units, will not be visible. */
  readonly tolerance?: number | undefined;
  readonly signal?: AbortSignal | undefined;
}

export interface FeatureSource {
  /** The source's name in the map file, for messages. */
  readonly name: string;
  /** The version that this object reads. Once the file has changed, a scan may throw `VersionConflict`. */
  readonly version: string;
  /** True if the content can change while the version stays the same, as in a database. */
  readonly live?: boolean;
  readonly schema: Schema;
  /** What was skipped or guessed while reading the source. */
  readonly warnings?: readonly Warning[] | undefined;
  /** Streams batches of features, always in the source's own order. */
  scan(scan: Scan): AsyncIterable<readonly Feature[]>;
  /**
   * The lower-case names of the variables that change which features the source has, such as a SQL view's parameters.
   */
  readonly parameters?: readonly string[];
  /** Throws an `InputError` if these variables are not valid for a scan, for example as a SQL view's parameters. */
  checkVariables?(env: Scope["env"]): void;
  /** Returns whether a scan would find any feature. Only a source that can tell from its index has this method. */
  hasFeatures?(scan: Scan): Promise<boolean>;
}
