import { describe, expect, test } from "vitest";
import { literal } from "../../core/filter/expression.ts";
import type { Symbolizer } from "../../core/style/model.ts";
import { parseSld, parseSldLayers } from "../../core/style/sld/parse.ts";
import { evaluate } from "../filter/sample-feature.ts";
import { EVERYTHING, sldOf } from "./documents.ts";

const parse = (source: string | Uint8Array) => parseSld(source, "a.sld");
const first = <Kind>(rule: string) =>
  parse(sldOf(rule)).featureTypeStyles[0].rules[0].symbolizers[0] as Symbolizer & { kind: Kind };

test("reads every kind of symbolizer", () => {
  const { featureTypeStyles, warnings } = parse(EVERYTHING);
  const [{ rules, sortBy }] = featureTypeStyles;
  expect(warnings).toEqual([]);
  expect(sortBy).toEqual([
    { property: "pop", descending: true },
    { property: "name", descending: false },
  ]);
  expect(rules[0]).toMatchObject({ title: "Städte", maxScale: 50000 });
  expect(evaluate(rules[0].filter!)).toBe(true);
  expect(rules[0].symbolizers).toMatchObject([
    {
      unit: "metre",
      line: 7,
      graphic: { symbols: [{ href: { name: "Concatenate" } }, { name: literal("ttf://DejaVu Sans#0x41") }] },
    },
    { composite: { mode: "multiply", opacity: 0.5 }, stroke: { dashes: { args: [{ name: "pop" }, literal(" 2")] } } },
    { fonts: [{ families: [literal("A"), literal("B")] }], placement: { kind: "line", isRepeated: true } },
    {
      channels: [{ band: literal("2"), contrast: { method: "normalize", options: new Map([["minvalue", "5"]]) } }],
      colourMap: {
        type: "intervals",
        entries: [
          { colour: literal("#000000"), quantity: literal("10") },
          { colour: literal("#ffffff"), quantity: literal(Number.MAX_VALUE) },
        ],
      },
      shadedRelief: { brightnessOnly: false, reliefFactor: literal("55") },
    },
  ]);
});

test.each([
  ["\n  <PropertyName>name</PropertyName>\n  (<PropertyName>pop</PropertyName>)\n", "Zürich Nord (1200)"],
  ["<PropertyName>code</PropertyName> <PropertyName>pop</PropertyName>", "007 1200"],
  ["<PropertyName>code</PropertyName>\n  <![CDATA[\n]]>\n  <PropertyName>pop</PropertyName>", "007\n1200"],
  ["a <!-- b --> c&#160;", "a c\u00a0"],
])("the label %j reads %j", (label, text) => {
  expect(evaluate(first<"text">(`<TextSymbolizer><Label>${label}</Label></TextSymbolizer>`).label!)).toBe(text);
});

test("inline content becomes a data URL", () => {
  const svg = '<svg viewBox="0 0 1 1"><g/></svg>';
  const graphic = `<ExternalGraphic><InlineContent encoding="xml">${svg}</InlineContent><Format>image/svg+xml</Format></ExternalGraphic>`;
  expect(
    first<"point">(`<PointSymbolizer><Graphic>${graphic}</Graphic></PointSymbolizer>`).graphic.symbols,
  ).toMatchObject([{ href: literal(`data:image/svg+xml;base64,${btoa(svg)}`) }]);
});

test("a no-break space, pasted from a web page, separates the words of an option", () => {
  const { featureTypeStyles } = parse(sldOf("", '<VendorOption name="sortBy">pop\u00a0D</VendorOption>'));
  expect(featureTypeStyles[0].sortBy).toEqual([{ property: "pop", descending: true }]);
});

test("a colour map may end at infinity, as QGIS writes it", () => {
  const map = '<ColorMap type="intervals"><ColorMapEntry color="#ff0000" quantity="inf" label="high"/></ColorMap>';
  expect(first<"raster">(`<RasterSymbolizer>${map}</RasterSymbolizer>`).colourMap?.entries).toEqual([
    { colour: literal("#ff0000"), quantity: literal(Number.MAX_VALUE), label: "high" },
  ]);
});

describe("encodings", () => {
  const declared = (encoding: string) => `<?xml version="1.0" encoding="${encoding}"?>${EVERYTHING}`;
  test.each([
    ["UTF-8 with a byte order mark", Buffer.from(`\ufeff${declared("UTF-8")}`)],
    ["UTF-16", Buffer.from(`\ufeff${declared("UTF-16")}`, "utf16le")],
    ["UTF-16, big-endian, with no byte order mark", Buffer.from(declared("UTF-16"), "utf16le").swap16()],
    ["UTF-8 that claims to be UTF-16", Buffer.from(declared("UTF-16"))],
    ["Latin-1", Buffer.from(declared("ISO-8859-1"), "latin1")],
    ["Java's name for a code page", Buffer.from(declared("Cp1252"), "latin1")],
    ["space before the declaration, and CRLF", Buffer.from(`  ${declared("UTF-8").replaceAll("\n", "\r\n")}`)],
  ])("%s", (_, bytes) => {
    expect(parse(bytes)).toEqual(parse(EVERYTHING));
  });

  test("an undeclared code page is refused, and not guessed", () => {
    expect(() => parse(Buffer.from(EVERYTHING, "latin1"))).toThrow(/a\.sld.*not valid UTF-8/);
  });
});

describe("several styles", () => {
  const style = (name: string, more = "") =>
    `<UserStyle><Name>${name}</Name>${more}<FeatureTypeStyle><Rule><LineSymbolizer/></Rule></FeatureTypeStyle></UserStyle>`;
  const document = `<StyledLayerDescriptor>
    <NamedLayer><Name>roads</Name>${style("night")}${style("day", "<IsDefault>1</IsDefault>")}</NamedLayer>
    <NamedLayer><Name>topp:rivers</Name>${style("blue")}<NamedStyle><Name>line</Name></NamedStyle></NamedLayer>
  </StyledLayerDescriptor>`;

  test("are chosen by layer, by name or by default", () => {
    expect(parseSld(document, "a.sld", { layer: "rivers" })).toMatchObject({ name: "blue", warnings: [] });
    expect(parseSld(document, "a.sld", { style: "night" }).name).toBe("night");
    expect(parse(document)).toMatchObject({
      name: "day",
      warnings: [{ message: expect.stringContaining("3 styles") }],
    });
    expect(() => parseSld(document, "a.sld", { style: "nigth" })).toThrow('did you mean "night"');
  });

  test("are listed in order", () => {
    expect(parseSldLayers(document, "a.sld")).toMatchObject([
      { name: "roads" },
      { name: "topp:rivers", namedStyles: ["line"] },
    ]);
  });
});

test.each([
  ["<LineSymbolizer>\n<Glow/></LineSymbolizer>", /<Glow> is not supported in <LineSymbolizer>/],
  [
    '<LineSymbolizer><Stroke>\n<CssParameter name="stroke-widht">1</CssParameter></Stroke></LineSymbolizer>',
    /did you mean "stroke-width"/,
  ],
  [
    '<LineSymbolizer><Stroke>\n<CssParameter name="stroke">#12345</CssParameter></Stroke></LineSymbolizer>',
    /must be a colour/,
  ],
  ["<LineSymbolizer>\n<PerpendicularOffset>1,5</PerpendicularOffset></LineSymbolizer>", /must be a number, not "1,5"/],
  [
    '<TextSymbolizer>\n<VendorOption name="folowLine">true</VendorOption></TextSymbolizer>',
    /did you mean "followLine"/,
  ],
  ["<LineSymbolizer/>\n<!--SE Export for ArrowLine not implemented yet-->", /QGIS left something out: .*ArrowLine/],
  ['<TextSymbolizer>\n<VendorOption name="repeat">often</VendorOption></TextSymbolizer>', /"repeat" must be a number/],
  ['\n<LineSymbolizer uom="furlong"/>', /unit "furlong"/],
  ["<LineSymbolizer>\n<Stroke/>\n<Stroke/></LineSymbolizer>", /<Stroke> is ignored, since another follows/],
])("warns of %j with its line", (rule, message) => {
  expect(parse(sldOf(rule)).warnings).toEqual([{ file: "a.sld", line: 2, message: expect.stringMatching(message) }]);
});

describe("entities and limits", () => {
  const label = (text: string) => sldOf(`<Title>${text}</Title>`);

  test("an entity of plain text is expanded", () => {
    expect(parse(`<!DOCTYPE x [<!ENTITY e "red">]>${label("&e;")}`).featureTypeStyles[0].rules[0].title).toBe("red");
  });

  test.each([
    ["an external entity", `<!DOCTYPE x [<!ENTITY e SYSTEM "other.txt">]>${label("&e;")}`, /undefined entity/],
    ["nested entities", `<!DOCTYPE x [<!ENTITY a "aa"><!ENTITY e "&a;&a;">]>${label("&e;")}`, /undefined entity/],
    [
      "an entity used too much",
      `<!DOCTYPE x [<!ENTITY e "${"a".repeat(1e5)}">]>${label("&e;".repeat(50))}`,
      /entities that stand for/,
    ],
    ["deep nesting", "<a>".repeat(600), /more than 512 deep/],
    ["a huge file", new Uint8Array(17 * 2 ** 20), /larger than 16 MB/],
    ["an empty file", new Uint8Array(0), /is empty/],
    ["a QML file", "<qgis/>", /QML style/],
    ["a missing tag", sldOf("\n<LineSymbolizer>\n"), /a\.sld:3: .*<LineSymbolizer> of line 2/],
    ["a scale that is not a number", sldOf("<MinScaleDenominator>1:500</MinScaleDenominator>"), /must be a number/],
  ])("refuses %s", (_, source, message) => {
    expect(() => parse(source)).toThrow(message);
  });
});
