// The uncommitted edits of a FlatGeobuf file, held in memory and laid over the file's features when it is scanned.
import type { Value } from "../../../filter/expression.ts";
import { emptyEnvelope, envelopeOf, type Envelope } from "../../../geometry/envelope.ts";
import type { Geometry } from "../../../geometry/geometry.ts";
import type { Change } from "../../capabilities.ts";
import { filterByBoxes, type FeatureId } from "../../row.ts";
import type { Feature, Scan } from "../../source.ts";
import type { FlatGeobufFeature } from "../feature.ts";
import type { FlatGeobufSource } from "../reader.ts";

/** A feature with its pending change applied. Added features have positions after those of the file. */
export class EditedFeature<Stored extends Feature = Feature> implements Feature {
  readonly position: number;
  readonly stored: Stored;
  readonly change: Change | undefined;

  constructor(position: number, stored: Stored, change: Change | undefined) {
    this.position = position;
    this.stored = stored;
    this.change = change;
  }

  id(): FeatureId {
    return this.stored.id();
  }

  value(column: number): Value {
    const changed = this.change?.values.get(column);
    return changed === undefined ? this.stored.value(column) : changed;
  }

  geometry(): Geometry | null {
    const changed = this.change?.geometry;
    return changed === undefined ? this.stored.geometry() : changed;
  }

  envelope(box: Envelope): Envelope {
    const changed = this.change?.geometry;
    if (changed === undefined) return this.stored.envelope(box);
    return Object.assign(box, changed ? envelopeOf(changed) : emptyEnvelope());
  }
}

const UNTOUCHED = 0;
const REMOVED = 1;

/** Takes four bytes for each feature, and stores a change once however many features share it. */
export class PendingEdits {
  readonly file: FlatGeobufSource;
  readonly added: Feature[] = [];
  /** The geometries that were added or set, which decide the header's geometry type. */
  readonly geometries: Geometry[] = [];
  isEdited: boolean = false;
  hasRemovals: boolean = false;
  #hasMoves: boolean = false;
  /** For each position, the index of its change in `#changes`, or `UNTOUCHED` or `REMOVED`. */
  #changeIndexes: Uint32Array;
  readonly #changes: (Change | undefined)[] = [undefined, undefined];

  constructor(file: FlatGeobufSource) {
    this.file = file;
    this.#changeIndexes = new Uint32Array(this.length);
  }

  /** The number of positions, including those of removed features. */
  get length(): number {
    return (this.file.schema.count ?? 0) + this.added.length;
  }

  add(feature: Feature): void {
    this.added.push(feature);
    this.#recordEdit(feature.geometry());
    if (this.length <= this.#changeIndexes.length) return;
    const indexes = new Uint32Array(this.length + this.added.length);
    indexes.set(this.#changeIndexes);
    this.#changeIndexes = indexes;
  }

  modify(positions: readonly number[], change: Change): void {
    if (positions.length === 0) return;
    this.#recordEdit(change.geometry);
    this.#hasMoves ||= change.geometry !== undefined;
    const merged = new Map<number, number>();
    for (const position of positions) {
      const changeIndex = this.#changeIndexes[position];
      if (!merged.has(changeIndex))
        merged.set(changeIndex, this.#changes.push(mergeChanges(this.#changes[changeIndex], change)) - 1);
      this.#changeIndexes[position] = merged.get(changeIndex) ?? UNTOUCHED;
    }
  }

  remove(positions: readonly number[]): void {
    for (const position of positions) this.#changeIndexes[position] = REMOVED;
    this.hasRemovals ||= positions.length > 0;
    this.isEdited ||= this.hasRemovals;
  }

  isRemoved(position: number): boolean {
    return this.#changeIndexes[position] === REMOVED;
  }

  async *scan(scan: Scan): AsyncGenerator<readonly EditedFeature[]> {
    const additions = this.additions();
    for await (const features of this.scanStored(this.#hasMoves ? { ...scan, boxes: undefined } : scan)) {
      yield filterByBoxes(features, scan);
    }
    yield filterByBoxes(additions, scan);
  }

  /** Streams the file's own features that have not been removed, with their changes. */
  async *scanStored(scan: Scan): AsyncGenerator<EditedFeature<FlatGeobufFeature>[]> {
    for await (const features of this.file.scan(scan)) {
      yield features.flatMap((feature) => this.#applyEdits(feature.position, feature));
    }
  }

  additions(): EditedFeature[] {
    const first = this.length - this.added.length;
    return this.added.flatMap((feature, index) => this.#applyEdits(first + index, feature));
  }

  #applyEdits<Stored extends Feature>(position: number, stored: Stored): EditedFeature<Stored> | [] {
    const changeIndex = this.#changeIndexes[position];
    return changeIndex === REMOVED ? [] : new EditedFeature(position, stored, this.#changes[changeIndex]);
  }

  #recordEdit(geometry: Geometry | null | undefined): void {
    this.isEdited = true;
    if (geometry) this.geometries.push(geometry);
  }
}

function mergeChanges(first: Change | undefined, second: Change): Change {
  if (!first) return second;
  const geometry = second.geometry === undefined ? first.geometry : second.geometry;
  return { values: new Map([...first.values, ...second.values]), geometry };
}
