// Infers a schema for formats that declare none, such as GeoJSON, from one pass over all the features.
import { InputError } from "../base/errors.ts";
import { formatJson } from "../base/exact-json.ts";
import type { Column, ColumnType, Value } from "../filter/expression.ts";
import { emptyEnvelope, envelopeOf, isEmptyEnvelope, type Envelope } from "../geometry/envelope.ts";
import { hasParts, type Geometry, type GeometryType } from "../geometry/geometry.ts";
import { idColumnOf, type Row } from "./row.ts";
import type { Schema } from "./source.ts";

/** A feature whose properties have no declared types. */
export interface UntypedFeature {
  readonly id?: unknown;
  readonly geometry: Geometry | null;
  readonly properties: Readonly<Record<string, unknown>>;
}

const MAX_COLUMNS = 10_000;

/** Collects the geometry type, dimensions, envelope and count of the geometries that are added. */
export class GeometrySummary {
  readonly #types = new Set<GeometryType>();
  readonly #envelope: Envelope = emptyEnvelope();
  #hasZ: boolean = false;
  #hasM: boolean = false;
  #count: number = 0;

  add(geometry: Geometry | null): void {
    this.#count++;
    if (!geometry) return;
    this.#types.add(geometry.type);
    envelopeOf(geometry, this.#envelope);
    this.#addDimensions(geometry);
  }

  schema(columns: readonly Column[], crs: readonly string[]): Schema {
    return {
      columns,
      crs,
      geometryType: this.#types.size === 1 ? [...this.#types][0] : undefined,
      hasZ: this.#hasZ,
      hasM: this.#hasM,
      envelope: isEmptyEnvelope(this.#envelope) ? undefined : this.#envelope,
      count: this.#count,
    };
  }

  #addDimensions(geometry: Geometry): void {
    if (hasParts(geometry)) return geometry.parts.forEach((part) => this.#addDimensions(part));
    this.#hasZ ||= geometry.z !== undefined;
    this.#hasM ||= geometry.m !== undefined;
  }
}

/** Gives each column the narrowest type that holds all its values. */
export class SchemaInferrer {
  readonly #geometries = new GeometrySummary();
  readonly #types = new Map<string, ColumnType | undefined>();
  readonly #declared: readonly Column[] | undefined;
  #idType: ColumnType | undefined;
  /** Whether every feature's `id` member equals its `id` property, so that it needs no column of its own. */
  #idsRepeat: boolean = true;

  constructor(declared?: readonly Column[]) {
    this.#declared = declared;
  }

  add({ id, geometry, properties }: UntypedFeature): void {
    this.#geometries.add(geometry);
    if (id !== undefined) {
      this.#idType = widerType(this.#idType, typeOf(id));
      this.#idsRepeat &&= id === properties.id;
    }
    for (const name of Object.keys(properties)) {
      const known = this.#types.get(name);
      const type = widerType(known, typeOf(properties[name]));
      if (type !== known || known === undefined) this.#types.set(name, type);
    }
    checkColumnCount(this.#types.size);
  }

  finish(crs: readonly string[]): { schema: Schema; rowOf: (feature: UntypedFeature) => Row } {
    const found = Array.from(this.#types, ([name, type]): Column => ({ name, type: type ?? "string" }));
    const key = this.#keyColumn(found);
    const columns = this.#declared ?? (key ? [key, ...found] : found);
    const valueOf = ({ id, properties }: UntypedFeature, name: string): unknown => {
      if (name === key?.name) return id;
      return Object.hasOwn(properties, name) ? properties[name] : null;
    };
    return {
      schema: this.#geometries.schema(columns, crs),
      rowOf: (feature) => ({
        geometry: feature.geometry,
        values: columns.map(({ name, type }) => convertValue(valueOf(feature, name), type)),
      }),
    };
  }

  /** Returns a new column for the features' `id` members: `id`, or `fid` if a property has that name. */
  #keyColumn(columns: readonly Column[]): Column | undefined {
    const type = this.#idType;
    const taken = columns[idColumnOf(columns)]?.name.toLowerCase();
    if (type === undefined || taken === "fid") return undefined;
    if (taken === "id") return this.#idsRepeat ? undefined : { name: "fid", type };
    return { name: "id", type };
  }
}

export function checkColumnCount(count: number): void {
  if (count > MAX_COLUMNS) throw new InputError(`has more than ${MAX_COLUMNS} columns`, { fault: "limit" });
}

const NUMBER_TYPES: readonly ColumnType[] = ["int", "long", "double"];

export function widerType(a: ColumnType | undefined, b: ColumnType | undefined): ColumnType | undefined {
  if (a === b || a === undefined || b === undefined) return a ?? b;
  if (a === "json" || b === "json") return "json";
  if (!NUMBER_TYPES.includes(a) || !NUMBER_TYPES.includes(b)) return "string";
  return NUMBER_TYPES[Math.max(NUMBER_TYPES.indexOf(a), NUMBER_TYPES.indexOf(b))];
}

function typeOf(value: unknown): ColumnType | undefined {
  switch (typeof value) {
    case "string":
      return "string";
    case "boolean":
      return "bool";
    case "bigint":
      return BigInt.asIntN(64, value) === value ? "long" : "string";
    case "number":
      if (!Number.isSafeInteger(value)) return "double";
      return (value | 0) === value ? "int" : "long";
    default:
      if (value === null || value === undefined) return undefined;
      if (value instanceof Date) return "datetime";
      return value instanceof Uint8Array ? "binary" : "json";
  }
}

function convertValue(value: unknown, type: ColumnType): Value {
  if (value === null || value === undefined) return null;
  if (type === "json") return formatJson(value);
  if (value instanceof Date) return value.toJSON();
  if (type === "string") return String(value);
  if (typeof value === "bigint" && (type === "double" || Number.isSafeInteger(Number(value)))) return Number(value);
  return value as Value;
}
