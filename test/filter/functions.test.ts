import { expect, test } from "vitest";
import { toText } from "../../core/filter/coerce.ts";
import { parseEcqlExpression } from "../../core/filter/ecql.ts";
import { evaluate } from "./sample-feature.ts";

const result = (ecql: string) => toText(evaluate(parseEcqlExpression(ecql)));

test.each([
  ["Recode(pop, '5', 'a', '1200', 'b')", "b"],
  ["Recode(name, 'x', 'a')", null],
  ["Categorize(pop, 'small', 1200, 'large')", "large"],
  ["Categorize(pop, 'small', 1200, 'large', 'preceding')", "small"],
  ["Interpolate(pop, 1000, 0, 2000, 10)", "2"],
  ["Interpolate(pop, 0, '#000000', 2400, '#FF0000', 'color')", "#800000"],
  ["if_then_else(pop > 5, 'a', 'b')", "a"],
  ["Concatenate(env('size', 1), env('other', 'x'), nothing, id(), ' ', share)", "3x7 0.1"],
  ["in3(pop, 1, 2, '1200')", "true"],
  ["property(strConcat('po', 'p'))", "1200"],
  ["strCapitalize('éCOLE du nord')", "École Du Nord"],
  ["strStripAccents(name)", "Zurich Nord"],
  ["strSubstring(name, 1, 3)", "ür"],
  ["strSubstring(name, 1, 30)", null],
  ["strTrim2('--a-', 'leading', '-')", "a-"],
  ["strAbbreviate(name, 2, 20, '…')", "Zürich…"],
  ["strMatches(name, '(?i)z\\p{L}+ .*')", "true"],
  ["strMatches(name, 'Nord')", "false"],
  ["strReplace(name, '(\\S+) (\\S+)', '$2, \\$$1', true)", "Nord, $Zürich"],
  ["strReplace('aaa', 'a', '', false)", "aa"],
  ["strURLEncode('a b&c')", "a%20b%26c"],
  ["Concatenate(round(2.5), rint(2.5), modulo(-1, 3), parseInt('7.9'), max_2(1, 4))", "32274"],
  ["concat(upper(left(name, 2)), right(name, 1), coalesce(nothing, 5))", "ZÜd5"],
  ["round(1.256, 2)", "1.26"],
  ["sqrt(-1)", null],
  ["numberFormat('#,##0.00', 1234567.891)", "1,234,567.89"],
  ["numberFormat('#.##', 0.125)", "0.12"],
  ["numberFormat('#.##', 0.375)", "0.38"],
  ["numberFormat('#.00', 0.5)", ".50"],
  ["numberFormat('#', 2.5)", "2"],
  ["numberFormat('#,###', 0)", "0"],
  ["numberFormat('000', -7)", "-007"],
  ["numberFormat('0.0%', 0.256)", "25.6%"],
  ["numberFormat('0 ''m.'';(0)', -3)", "(3)"],
  ["numberFormat('0.##E0', 12345)", "1.23E4"],
  ["numberFormat('#,##0.0', 1234.5, 'de')", "1.234,5"],
  ["numberFormat2('#,##0.0', -1234.5, '−', ',', ' ')", "−1 234,5"],
  ["dateFormat('EEE d MMMM yy ''at'' h:mm a, D', built)", "Sun 1 March 20 at 2:04 PM, 61"],
  ["dateParse('dd.MMM.yyyy HHmm Z', '02.Feb.2021 1530 +0100')", "2021-02-02T14:30:00.000Z"],
  ["dateParse('yyyy-MM-dd', 'soon')", null],
  ["dateDifference(built, '2020-02-01', 'd')", "29"],
  ["darken('#FF0000', '20%')", "#990000"],
  ["spin('red', 120)", "#00FF00"],
  ["mix('#FF0000', '#0000FF', 0.5)", "#800080"],
  ["contrast('#222222')", "#FFFFFF"],
  ["Concatenate(area(geom), ' ', geomLength(geom), ' ', numPoints(geom), ' ', geometryType(geom))", "16 16 5 Polygon"],
  ["centroid(offset(geom, 1, 2))", "POINT (3 4)"],
  ["interiorPoint(POLYGON((0 0,4 0,4 4,3 4,3 1,2 1,2 4,0 4,0 0)))", "POINT (1 2.5)"],
  ["vertices(LINESTRING(0 0, 1 1))", "MULTIPOINT ((0 0), (1 1))"],
  ["endPoint(MULTILINESTRING((0 0, 1 1), (2 2, 3 3)))", "POINT (3 3)"],
  ["startAngle(LINESTRING(0 0, 0 0, 1 1, 1 0))", "-45"],
  ["endAngle(LINESTRING(0 0, 1 1, 1 0, 1 0))", "90"],
  ["pointOnLine(LINESTRING(0 0, 2 0, 2 6))", "POINT (2 2)"],
  ["envelope(LINESTRING(0 1, 2 0))", "POLYGON ((0 0, 2 0, 2 1, 0 1, 0 0))"],
  ["boundary(geom)", "LINESTRING (0 0, 4 0, 4 4, 0 4, 0 0)"],
  ["round(area(buffer(POLYGON((1 1, 1 1)), 1)))", "3"],
  ["area(buffer(geom, -1))", "4"],
  ["numInteriorRing(difference(geom, buffer(centroid(geom), 1)))", "1"],
  ["distance(geom, POINT(7 8))", "5"],
])("%s is %s", (ecql, expected) => {
  expect(result(ecql)).toBe(expected);
});

test("buffers of buffers stay small", () => {
  expect(Number(result(`numPoints(${"buffer(".repeat(30)}geom${", 1)".repeat(30)})`))).toBeLessThan(1000);
});

test("a regular expression with catastrophic backtracking finishes", () => {
  expect(result(`strMatches('${"a".repeat(5000)}!', '(a+)+')`)).toBe("false");
});

test.each([
  ["strLength(name) = 1 OR name LIKE '" + "a".repeat(2000) + "'", /longer than 1000/],
  ["strMatches(name, '(?=a)')", /lookaround/],
  ["strMatches(name, '(')", /regular expression "\(" cannot be used/],
  ["numberFormat('0.0;;', pop)", /not a number format/],
  ["dateFormat('QQ', built)", /letter "Q"/],
  [`${"strReplace(".repeat(30)}name${", '.+', '$0$0$0$0', true)".repeat(30)}`, /more than 1000000 characters/],
])("refuses %.40s", (ecql, message) => {
  expect(() => result(ecql)).toThrow(message);
});
