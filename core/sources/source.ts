import type { Warning } from "../base/errors.ts";
import type { Column, EvaluationFeature, Expression, Scope } from "../filter/expression.ts";
import type { Envelope } from "../geometry/envelope.ts";
import type { GeometryType } from "../geometry/geometry.ts";

export interface Schema {
  readonly columns: readonly Column[];
  /** Absent: mixed or unknown. Curves count as the straight type that they are read as. */
  readonly geometryType?: GeometryType | undefined;
  readonly hasZ?: boolean;
  readonly hasM?: boolean;
  /** The ways in which the source names its CRS, best first: `EPSG:2056`, WKT. Empty if it has none. */
  readonly crs: readonly string[];
  readonly envelope?: Envelope | undefined;
  readonly count?: number | undefined;
}

/** Decodes its parts when asked. It may be kept, but holds on to the block of bytes that it came in. */
export interface Feature extends EvaluationFeature {
  /** Writes the geometry's envelope into `box`, and returns it. An index answers without decoding. */
  envelope(box: Envelope): Envelope;
}

/** Only `boxes` binds a source. The rest are hints that it may use to send less. */
export interface Scan {
  /** In the source's CRS. A feature whose envelope meets any of them is given, once. Absent: all features. */
  readonly boxes?: readonly Envelope[] | undefined;
  /** An envelope wider than this may be that of a feature across the dateline, and meets a box at any x. */
  readonly wrapWidth?: number | undefined;
  /** The caller drops the features that fail it. */
  readonly filter?: Expression | undefined;
  readonly env?: Scope["env"];
  /** The indexes of the only columns that will be read. */
  readonly columns?: readonly number[] | undefined;
  /** Nothing will be read but x and y: no value, id, height or measure. */
  readonly xyOnly?: boolean | undefined;
  /** Detail finer than this, in source units, will not be seen. */
  readonly tolerance?: number | undefined;
  readonly signal?: AbortSignal | undefined;
}

export interface FeatureSource {
  /** As the map file names it, for messages. */
  readonly name: string;
  /** The one version that this object reads. Once that is gone, a scan may throw `VersionConflict`. */
  readonly version: string;
  /** Set where the content can change while the version does not, as in a database. */
  readonly live?: boolean;
  readonly schema: Schema;
  /** What was passed over or guessed in reading it. */
  readonly warnings?: readonly Warning[] | undefined;
  /** Batches of features, always in the source's own order. */
  scan(scan: Scan): AsyncIterable<readonly Feature[]>;
  /** The names, in lower case, of the variables that change which features it has: the parameters of a SQL view. */
  readonly parameters?: readonly string[];
  /** Throws an `InputError` if a scan could not take these variables, as a SQL view's parameters. */
  checkVariables?(env: Scope["env"]): void;
  /** Whether a scan would give anything, where an index can tell. */
  hasFeatures?(scan: Scan): Promise<boolean>;
}
