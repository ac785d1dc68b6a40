// CSV as people and spreadsheets save it: encodings, delimiters, number and date formats, and rows that are not data.
import iconv from "iconv-lite";
import { describe, expect, test } from "vitest";
import { read } from "./read-files.ts";

const csv = (content, options) => read({ "a.csv": content }, options);

const CLEAN = `name,people,area,opened,lon,lat
Zürich,421878,87.88,2021-03-04,8.5417,47.3769
"Vaduz, ""FL""",5696,1234.5,1999-12-31,-9.5215,47.141
`;
const GERMAN = `name;people;area;opened;lon;lat
Zürich;421.878;87,88;04.03.2021;8,5417;47,3769
"Vaduz, ""FL""";5.696;1.234,5;31.12.1999;-9,5215;47,141
`;
const EXPECTED = [
  { name: "Zürich", people: 421878, area: 87.88, opened: "2021-03-04", lon: 8.5417, lat: 47.3769 },
  { name: 'Vaduz, "FL"', people: 5696, area: 1234.5, opened: "1999-12-31", lon: -9.5215, lat: 47.141 },
];

describe("a table gives the same features", () => {
  test.each([
    ["clean", CLEAN],
    ["with a byte order mark and CRLF", `\ufeff${CLEAN.replaceAll("\n", "\r\n")}`],
    ["with CR alone", CLEAN.replaceAll("\n", "\r")],
    ["as UTF-16 with tabs", iconv.encode(GERMAN.replaceAll(";", "\t"), "utf-16le", { addBOM: true })],
    ["as big-endian UTF-16", iconv.encode(CLEAN, "utf-16be", { addBOM: true })],
    ["from a German spreadsheet", GERMAN],
    ["with a sep= line", `sep=;\r\n${GERMAN}`],
    ["under a title", `Places, with lat and lon,,,,,\n,,,,,\n${CLEAN}`],
    ["with blank rows and a spare column", `${CLEAN.replaceAll("\n", ",\n,,,,,,\n")}\n\n\x1a`],
    ["with spaces after commas", CLEAN.replace(/,(?=\S)/g, ", ")],
    [
      "with American numbers and dates",
      CLEAN.replace("421878", '"421,878"').replace("2021-03-04", "3/4/2021").replace("1999-12-31", "12/31/1999"),
    ],
    ["with named months", CLEAN.replace("2021-03-04", "4-Mar-2021").replace("1999-12-31", '"December 31, 1999"')],
    [
      "with units, a total and a note",
      `${CLEAN.replace("lat\n", "lat\n,,km2,,degrees_east,degrees_north\n")}Total,427574,1322.38,,-0.9798,94.5179\nSource: census\n`,
    ],
    ["joined from two files", CLEAN.replace('\n"Vaduz', '\nname,people,area,opened,lon,lat\n"Vaduz')],
  ])("%s", async (_, content) => {
    const { rows, features, columns } = await csv(content);
    expect(rows).toEqual(EXPECTED);
    expect(features.map(({ geometry }) => geometry.coordinates)).toEqual(EXPECTED.map(({ lon, lat }) => [lon, lat]));
    expect(columns[3].type).toBe("datetime");
  });

  test("in a code page, once that is named", async () => {
    const bytes = iconv.encode(CLEAN, "windows-1252");
    await expect(csv(bytes)).rejects.toThrow(/^a\.csv:2: is not UTF-8.*"encoding"/);
    expect((await csv(bytes, { encoding: "windows-1252" })).rows).toEqual(EXPECTED);
  });
});

test.each([
  [
    ["007", "12"],
    ["007", "12"],
  ],
  [
    ['="007"', '="12"'],
    ["007", "12"],
  ],
  [
    ["+41441234567", "+41441234568"],
    ["+41441234567", "+41441234568"],
  ],
  [
    ["9007199254740993", "1"],
    [9007199254740993n, 1],
  ],
  [
    ["99999999999999999999", "1"],
    ["99999999999999999999", "1"],
  ],
  [
    ["1E+3", "#N/A"],
    [1000, null],
  ],
  [
    ["NA", "CH"],
    ["NA", "CH"],
  ],
  [
    ["TRUE", "false"],
    [true, false],
  ],
  [
    ["1,2", "3,4"],
    ["1,2", "3,4"],
  ],
  [
    ["1/31/2024 1:05 PM", "2024-02-01 00:00:00+01"],
    ["2024-01-31T13:05:00", "2024-02-01T00:00:00+01"],
  ],
  [
    ["two\r\nlines", ""],
    ["two\nlines", null],
  ],
])("the cells %j are read as the right values", async (cells, values) => {
  const lines = cells.map((cell) => `"${cell.replaceAll('"', '""')}",1.5,2.5\n`);
  expect((await csv(`value,x,y\n${lines.join("")}`)).rows.map(({ value }) => value)).toEqual(values);
});

test.each([
  ["value;WKT\n1,234;POINT (1 2)\n", "1,234", /"decimal"/, { decimal: "," }, 1.234],
  ["value;WKT\n1.234;POINT (1 2)\n", "1.234", /"decimal"/, { decimal: "," }, 1234],
  ["value,WKT\n01/02/2024,POINT (1 2)\n", "01/02/2024", /"dates"/, { dates: "month-first" }, "2024-01-02"],
  ["value,x,y\n1,0,0\n2,0,0\nsome,0,0\n", "1", /line 4.*"some" is no number/, { text: ["value"] }, "1"],
])(
  "%j stays text with a warning, until an option says how to read it",
  async (content, text, warning, options, value) => {
    expect(await csv(content)).toMatchObject({
      rows: { 0: { value: text } },
      warnings: [expect.stringMatching(warning)],
    });
    expect(await csv(content, options)).toMatchObject({ rows: { 0: { value } }, warnings: [] });
  },
);

test.each([
  ["Latitude (°),Longitude (°)\n47.5,8.25", {}],
  ["stop_lat|stop_lon\n47.5|8.25", {}],
  [`lon,lat\n8°15'E,"47° 30' 0"" N"`, {}],
  ["shape,X,Y\nround,8.25,47.5", {}],
  ["a,b\n47.5,8.25", { x: "b", y: "a" }],
  ["the_geom\nSRID=4326;POINT(8.25 47.5)", {}],
  ["geom\n0101000020E610000000000000008020400000000000C04740", {}],
  ['place\n"{""type"":""Point"",""coordinates"":[8.25,47.5]}"', { geometry: "place" }],
])("finds the geometry in %j", async (content, options) => {
  expect((await csv(content, options)).features[0].geometry).toEqual({ type: "Point", coordinates: [8.25, 47.5] });
});

test("keeps a row with no coordinates, and a place called Total", async () => {
  const { features, warnings } = await csv("name,lon,lat\nShell,1,2\nnowhere,,\nAgip,3,4\nTotal,5,7\n");
  expect(features.map(({ geometry }) => geometry?.coordinates)).toEqual([[1, 2], undefined, [3, 4], [5, 7]]);
  expect(warnings).toEqual(["line 3: a row has no geometry"]);
});

test("gives every column a distinct name", async () => {
  const { rows } = await csv("a,a,,a_2,__proto__,WKT\n1,2,3,4,5,POINT (1 2)\n");
  expect(Object.entries(rows[0])).toEqual([
    ["a", 1],
    ["a_3", 2],
    ["field_3", 3],
    ["a_2", 4],
    ["__proto__", 5],
  ]);
});

test.each([
  ["", /^a\.csv: is empty/],
  ["name,people\nZug,3\n", /no columns of longitude and latitude.*"name", "people"/],
  ['name,x,y\n"two\nlines",1,2\nb,east,2\n', /^a\.csv:4: "east" in the column "x"/],
  ["name,x,y\nVaduz, FL,1,2\n", /^a\.csv:2: a row has 4 values/],
  ['name,x,y\na,1,2\n"Vaduz,1,2\n', /^a\.csv:3: a quote is never closed/],
  ['x,y\n"600,000","200,000"\n', /"600,000".*"decimal"/],
  ["WKT\nPOINT (1)\n", /^a\.csv:2: /],
  ["PK\x03\x04", /spreadsheet/],
])("refuses %j", async (content, message) => {
  await expect(csv(content)).rejects.toThrow(message);
});

test.each([",m,", "-,[km²],"])("leaves out the row of units %s above WKT", async (units) => {
  const { rows, warnings } = await csv(`name,size,WKT\n${units}\nBern,1.5,POINT (1 2)\n`);
  expect([rows, warnings]).toEqual([[{ name: "Bern", size: 1.5 }], [expect.stringMatching(/^line 2: a row of units/)]]);
});

test("the option text takes one name as well as a list", async () => {
  expect((await csv("zip,x,y\n8001,1,2\n", { text: "zip" })).rows).toEqual([{ zip: "8001", x: 1, y: 2 }]);
});
