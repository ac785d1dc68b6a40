// The wrapper through which the SLD parser reads XML. It records which children the parser visits, so that each element
// that the parser does not know becomes a warning with its line.
import { InputError, type Warning } from "../../base/errors.ts";
import { textOf, type XmlElement } from "../../base/xml.ts";
import { toBoolean } from "../../filter/coerce.ts";
import type { Expression } from "../../filter/expression.ts";
import { readOgc, readParameter } from "../../filter/ogc/filter.ts";
import type { Spacing } from "../../filter/ogc/text.ts";
import { parseTemplate } from "../../filter/template.ts";

/** Elements that do not affect drawing, and so are ignored without a warning. */
const DESCRIPTIVE = /^(name|title|abstract|description|featuretypename|coveragename|semantictypeidentifier)$/;

/** Matches the XML comment that QGIS leaves where it cannot export something to SLD. */
const QGIS_LOSS = /not implemented yet|^\s*Parser Error/i;

export class SldElement {
  readonly xml: XmlElement;
  private readonly file: string;
  private readonly visited: Map<XmlElement, SldElement> = new Map();
  private readonly ownWarnings: Warning[] = [];
  private isReadWhole: boolean = false;

  constructor(xml: XmlElement, file: string) {
    this.xml = xml;
    this.file = file;
  }

  /** Returns the children with any of these names. Case is ignored, as in GeoServer. */
  all(...names: string[]): SldElement[] {
    const keys = names.map((name) => name.toLowerCase());
    return this.xml.children.filter(({ key }) => keys.includes(key)).map((child) => this.visit(child));
  }

  /** Returns the last child with one of these names, as GeoServer does, and warns of any earlier ones. */
  child(...names: string[]): SldElement | undefined {
    const found = this.all(...names);
    const last = found.pop();
    for (const earlier of found) {
      earlier.ignore(`<${earlier.xml.name}> is ignored, since another follows it in <${this.xml.name}>`);
    }
    return last;
  }

  attribute(name: string): string | undefined {
    return this.xml.attributes.get(name.toLowerCase())?.trim();
  }

  text(name: string): string | undefined {
    const child = this.child(name);
    return (child && textOf(child.xml)) || undefined;
  }

  flag(name: string): boolean | undefined {
    return toBoolean(this.text(name) ?? null) ?? undefined;
  }

  /** Parses this element's content as an expression. */
  expression(spacing?: Spacing): Expression | undefined {
    this.isReadWhole = true;
    return readParameter(this.xml, spacing);
  }

  /** Parses this element itself as an operator or a function. */
  operator(): Expression {
    this.isReadWhole = true;
    return readOgc(this.xml);
  }

  /** Returns the XML document that this element holds, either as child elements or as text. */
  markup(): string {
    this.isReadWhole = true;
    return this.xml.children.length > 0 ? this.xml.markup() : textOf(this.xml);
  }

  /** Parses text in which `${…}` holds ECQL. */
  template(text: string): Expression {
    return parseTemplate(text, this.xml.line);
  }

  warn(message: string): void {
    this.ownWarnings.push({ file: this.file, line: this.xml.line, message });
  }

  /** Warns once that this whole element is ignored, and suppresses warnings about its children. */
  ignore(message: string): void {
    if (!this.isReadWhole) this.warn(message);
    this.isReadWhole = true;
  }

  invalid(reason: string): InputError {
    return new InputError(`<${this.xml.name}> ${reason}`, { file: this.file, line: this.xml.line });
  }

  /** Returns the warnings of this element and its descendants, including one for each child that was not visited. */
  warnings(): Warning[] {
    if (this.isReadWhole) return this.ownWarnings;
    const within = this.xml.children.flatMap((child) => {
      const visited = this.visited.get(child);
      if (visited || DESCRIPTIVE.test(child.key)) return visited?.warnings() ?? [];
      const message = `<${child.name}> is not supported in <${this.xml.name}>, and is ignored`;
      return [{ file: this.file, line: child.line, message }];
    });
    const qgisLosses = this.xml.comments
      .filter(({ text }) => QGIS_LOSS.test(text))
      .map(({ text, line }) => ({
        file: this.file,
        line,
        message: `QGIS left something out: ${text.trim().slice(0, 200)}`,
      }));
    return [...this.ownWarnings, ...qgisLosses, ...within];
  }

  private visit(xml: XmlElement): SldElement {
    const element = this.visited.get(xml) ?? new SldElement(xml, this.file);
    this.visited.set(xml, element);
    return element;
  }
}

/** Returns a copy of the object without its undefined values. */
export function omitUndefined<const T extends object>(values: T): T {
  const kept = {} as T;
  for (const key in values) if (values[key] !== undefined) kept[key] = values[key];
  return kept;
}
