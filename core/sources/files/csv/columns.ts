// Infers the type of a CSV column from all its cells, and converts a cell to a value of that type.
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

/** These mean null in a column of numbers, times or booleans. In a text column they are text: NA is Namibia. */
const MISSING = /^(|-|–|—|NA|N\/A|NULL|None|NaN|\\N|#[A-Z/0]+[!?]?)$/i;
const BOOLEAN = /^(true|false)$/i;
const SMALL_INTEGER = /^(?:0|-?[1-9]\d{0,8})$/;
const EITHER_MARK = /^[-+−]?[1-9]\d{0,2}[.,]\d{3}$/;
/** A column with this many text cells is certainly text, so its other cells are not examined. */
const ENOUGH_WORDS = 20;

export function isMissing(cell: string): boolean {
  return MISSING.test(cell);
}

/** Finds the narrowest type that holds all of a column's cells, for each of the two decimal marks. */
export class ColumnProfile {
  isEmpty: boolean = true;
  /** The first cell that the two decimal marks read as different numbers, such as 1,234. */
  ambiguousNumber: string | undefined;
  /** The first cell that the two date orders read as different days. */
  ambiguousDate: string | undefined;
  /** The date orders in which every date so far is valid. */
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

  /** Returns the decimal mark with which the column is numeric, if the other mark makes it text. */
  mark(): DecimalMark | undefined {
    const [point, comma] = [this.type(".") !== "string", this.type(",") !== "string"];
    if (point === comma) return undefined;
    return point ? "." : ",";
  }

  /**
   * In a column that is numeric except for a few text cells, returns the first of them. Codes such as 007 do not count.
   */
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
