// The file structure of a PDF: numbered objects, a cross-reference table and a trailer (ISO 32000-1, clause 7.5).

import { deflateSync } from "node:zlib";

/** Each object is held as Latin-1 text, in which a character is one byte. */
export class PdfFile {
  readonly #objects: string[] = ["null"];

  /** Starts empty, or with the objects of a file that Skia wrote, which has one uncompressed cross-reference table. */
  constructor(fromSkia?: Buffer) {
    if (!fromSkia) return;
    const text = fromSkia.toString("latin1");
    const table = text.lastIndexOf("\nxref\n");
    const offsets = [...text.slice(table).matchAll(/^(\d{10}) \d{5} n/gm)].map((entry) => Number(entry[1]));
    offsets.sort((a, b) => a - b);
    for (const [index, offset] of offsets.entries()) {
      const object = text.slice(offset, offsets[index + 1] ?? table);
      this.set(Number.parseInt(object), object.slice(object.indexOf("obj\n") + 4, object.lastIndexOf("\nendobj")));
    }
  }

  get(id: number): string {
    return this.#objects[id];
  }

  set(id: number, object: string): void {
    this.#objects[id] = object;
  }

  add(object: string): number {
    return this.#objects.push(object) - 1;
  }

  addStream(entries: string, content: string | Uint8Array): number {
    const data = deflateSync(content).toString("latin1");
    return this.add(`<<${entries} /Filter /FlateDecode /Length ${data.length}>> stream\n${data}\nendstream`);
  }

  /** Replaces the objects of a type with null, and returns them in the order of their numbers. */
  take(type: string): string[] {
    const start = new RegExp(`^<</Type /${type}\\b`);
    return this.#objects.flatMap((object, id) => {
      if (!start.test(object)) return [];
      this.set(id, "null");
      return [object];
    });
  }

  bytes(catalog: number, information: number): Uint8Array {
    let text = "%PDF-1.4\n%\xe2\xe3\xcf\xd3\n";
    let table = `xref\n0 ${this.#objects.length}\n0000000000 65535 f \n`;
    for (let id = 1; id < this.#objects.length; id++) {
      table += `${String(text.length).padStart(10, "0")} 00000 n \n`;
      text += `${id} 0 obj\n${this.#objects[id] ?? "null"}\nendobj\n`;
    }
    const trailer = `trailer\n<</Size ${this.#objects.length} /Root ${catalog} 0 R /Info ${information} 0 R>>`;
    return new Uint8Array(Buffer.from(`${text}${table}${trailer}\nstartxref\n${text.length}\n%%EOF\n`, "latin1"));
  }
}
