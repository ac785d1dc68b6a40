import type { ColumnType, Value } from "../../../filter/expression.ts";
import { widerType } from "../../infer-schema.ts";
import { DATE_ORDERS, isoDate, type DateOrder } from "./dates.ts";
import { plainNumber, type DecimalMark } from "./numbers.ts";

/** How the cells of a column are read. */
export interface CellFormat {
  readonly type: ColumnType;
  readonly mark: DecimalMark;
  readonly order: DateOrder;
}

/** In a column of numbers, times or booleans these mean no value. In one of text they are text: NA is Namibia. */
const MISSING = /^(|-|–|—|NA|N\/A|NULL|None|NaN|\\N|#[A-Z/0]+[!?]?)$/i;
const BOOLEAN = /^(true|false)$/i;
const SMALL_INTEGER = /^(?:0|-?[1-9]\d{0,8})$/;
const EITHER_MARK = /^[-+−]?[1-9]\d{0,2}[.,]\d{3}$/;
/** Once it has this many words, a column is plainly one of text, and its cells need no look. */
const ENOUGH_WORDS = 20;

export function isMissing(cell: string): boolean {
  return MISSING.test(cell);
}

/** Learns the narrowest type that holds all of a column's cells, under either decimal mark. */
export class ColumnProfile {
  isEmpty: boolean = true;
  /** A cell that the two marks read as different numbers, such as 1,234. */
  ambiguousNumber: string | undefined;
  /** A cell that the two orders read as different days. */
  ambiguousDate: string | undefined;
  /** Those under which every date is one. */
  orders: readonly DateOrder[] = DATE_ORDERS;
  readonly #types: Record<DecimalMark, ColumnType | undefined> = { ".": undefined, ",": undefined };
  #numbers: number = 0;
  readonly #words: { cell: string; line: number }[] = [];

  add(cell: string, line: number): void {
    if (cell === "" || this.#words.length >= ENOUGH_WORDS) return;
    this.isEmpty = false;
    const isSmall = SMALL_INTEGER.test(cell);
    if (!isSmall && isMissing(cell)) return;
    const withPoint = isSmall ? "int" : numberType(cell, ".");
    const withComma = isSmall ? "int" : numberType(cell, ",");
    const other = withPoint || withComma ? "string" : this.#otherType(cell, line);
    if (withPoint || withComma) this.#numbers++;
    if (!isSmall && EITHER_MARK.test(cell)) this.ambiguousNumber ??= cell;
    this.#types["."] = widerType(this.#types["."], withPoint ?? other);
    this.#types[","] = widerType(this.#types[","], withComma ?? other);
  }

  type(mark: DecimalMark): ColumnType {
    return this.#types[mark] ?? "string";
  }

  /** The one mark under which it is a column of numbers, if the other makes it text. */
  mark(): DecimalMark | undefined {
    const [point, comma] = [this.type(".") !== "string", this.type(",") !== "string"];
    if (point === comma) return undefined;
    return point ? "." : ",";
  }

  /** The first of a few words that make text of what is otherwise a column of numbers. Codes such as 007 are none. */
  outlier(): { cell: string; line: number } | undefined {
    const isFew = this.#words.length < Math.min(ENOUGH_WORDS, this.#numbers);
    return isFew ? this.#words.find(({ cell }) => !/^\+?\d+$/.test(cell)) : undefined;
  }

  #otherType(cell: string, line: number): ColumnType {
    if (BOOLEAN.test(cell)) return "bool";
    const dates = this.orders.map((order) => isoDate(cell, order));
    if (dates.every((date) => date === undefined)) {
      this.#words.push({ cell, line });
      return "string";
    }
    if (dates.includes(undefined)) this.orders = this.orders.filter((_, index) => dates[index]);
    else if (dates[0] !== dates.at(-1)) this.ambiguousDate ??= cell;
    return "datetime";
  }
}

function numberType(cell: string, mark: DecimalMark): ColumnType | undefined {
  const plain = plainNumber(cell, mark);
  const number = Number(plain);
  // A telephone number starts with a plus.
  if (plain === undefined || !Number.isFinite(number) || /^\+\d{7,}$/.test(plain)) return undefined;
  if (/[.e]/i.test(plain)) return "double";
  if ((number | 0) === number) return "int";
  return BigInt.asIntN(64, BigInt(plain)) === BigInt(plain) ? "long" : undefined;
}

export function cellValue(cell: string, { type, mark, order }: CellFormat): Value {
  if (type === "string") return cell === "" ? null : cell;
  if (isMissing(cell)) return null;
  if (type === "bool") return cell.toLowerCase() === "true";
  if (type === "datetime") return isoDate(cell, order) ?? null;
  const plain = plainNumber(cell, mark) as string;
  return type === "long" && !Number.isSafeInteger(Number(plain)) ? BigInt(plain) : Number(plain);
}
