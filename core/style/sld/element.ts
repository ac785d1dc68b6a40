import { InputError, type Warning } from "../../base/errors.ts";
import { textOf, type XmlElement } from "../../base/xml.ts";
import { toBoolean } from "../../filter/coerce.ts";
import type { Expression } from "../../filter/expression.ts";
import { readOgc, readParameter } from "../../filter/ogc/filter.ts";
import type { Spacing } from "../../filter/ogc/text.ts";
import { parseTemplate } from "../../filter/template.ts";

/** Elements that describe, and change nothing in a picture. */
const DESCRIPTIVE = /^(name|title|abstract|description|featuretypename|coveragename|semantictypeidentifier)$/;

/** Where QGIS cannot put something into SLD, it leaves a comment that says so. */
const QGIS_LOSS = /not implemented yet|^\s*Parser Error/i;

/** An element of a style. It remembers which children were asked for, so that the rest can be reported. */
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

  /** Names match in any case, as in GeoServer. */
  all(...names: string[]): SldElement[] {
    const keys = names.map((name) => name.toLowerCase());
    return this.xml.children.filter(({ key }) => keys.includes(key)).map((child) => this.visit(child));
  }

  /** Of several the last counts, as in GeoServer. */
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

  /** This element's own content. */
  expression(spacing?: Spacing): Expression | undefined {
    this.isReadWhole = true;
    return readParameter(this.xml, spacing);
  }

  /** This element itself, as an operator or a function. */
  operator(): Expression {
    this.isReadWhole = true;
    return readOgc(this.xml);
  }

  /** The document that this element holds, as elements or as text. */
  markup(): string {
    this.isReadWhole = true;
    return this.xml.children.length > 0 ? this.xml.markup() : textOf(this.xml);
  }

  /** Text in which `${…}` holds ECQL. */
  template(text: string): Expression {
    return parseTemplate(text, this.xml.line);
  }

  warn(message: string): void {
    this.ownWarnings.push({ file: this.file, line: this.xml.line, message });
  }

  /** Warns of this element as a whole. */
  ignore(message: string): void {
    if (!this.isReadWhole) this.warn(message);
    this.isReadWhole = true;
  }

  invalid(reason: string): InputError {
    return new InputError(`<${this.xml.name}> ${reason}`, { file: this.file, line: this.xml.line });
  }

  /** What was warned of in and under this element, and every element that nobody asked for. */
  warnings(): Warning[] {
    if (this.isReadWhole) return this.ownWarnings;
    const within = this.xml.children.flatMap((child) => {
      const visited = this.visited.get(child);
      if (visited || DESCRIPTIVE.test(child.key)) return visited?.warnings() ?? [];
      const message = `<${child.name}> is not supported in <${this.xml.name}>, and is ignored`;
      return [{ file: this.file, line: child.line, message }];
    });
    const losses = this.xml.comments
      .filter(({ text }) => QGIS_LOSS.test(text))
      .map(({ text, line }) => ({
        file: this.file,
        line,
        message: `QGIS left something out: ${text.trim().slice(0, 200)}`,
      }));
    return [...this.ownWarnings, ...losses, ...within];
  }

  private visit(xml: XmlElement): SldElement {
    const element = this.visited.get(xml) ?? new SldElement(xml, this.file);
    this.visited.set(xml, element);
    return element;
  }
}

/** The same object without its undefined values. */
export function omitUndefined<const T extends object>(values: T): T {
  const kept = {} as T;
  for (const key in values) if (values[key] !== undefined) kept[key] = values[key];
  return kept;
}
