import { expect, test } from "vitest";
import { WGS84 } from "../../core/crs/crs.ts";
import { toText } from "../../core/filter/coerce.ts";
import { parseEcql } from "../../core/filter/ecql.ts";
import { filterInCrs } from "../../core/filter/in-crs.ts";
import { mapExpression } from "../../core/filter/inspect.ts";
import { parseOgcFilter } from "../../core/filter/ogc/parse.ts";
import { evaluate } from "./sample-feature.ts";

const property = (name: string) => `<ogc:PropertyName>${name}</ogc:PropertyName>`;
const value = (text: string) => `<Literal>${text}</Literal>`;
const tag = (name: string, ...content: string[]) => `<${name}>${content.join("")}</${name.split(" ")[0]}>`;
const period = tag(
  "gml:TimePeriod",
  tag("gml:beginPosition", "2020-01-01"),
  tag("gml:end", tag("gml:TimeInstant", tag("gml:timePosition", "2021-01-01"))),
);

test.each([
  [
    tag("PropertyIsLessThan", tag("Add", property("a"), value("1")), "<fes:ValueReference>b</fes:ValueReference>"),
    "a + '1' < b",
  ],
  [
    tag('PropertyIsLike wildCard="*" singleChar="#" escapeChar="!"', property("a"), value("5%#!**")),
    "a LIKE '5\\%_*%'",
  ],
  [
    tag("PropertyIsBetween", property("a"), tag("LowerBoundary", value("1")), tag("UpperBoundary", "2")),
    "a BETWEEN '1' AND '2'",
  ],
  [tag("Not", tag("PropertyIsNull", property("a"))), "a IS NOT NULL"],
  ['<FeatureId fid="a.1"/><GmlObjectId gml:id="a.2"/><ResourceId rid="a.3"/>', "IN ('a.1', 'a.2', 'a.3')"],
  [tag("BBOX", property("g"), tag("gml:Box", tag("gml:coordinates", "0,1 2, 3"))), "BBOX(g, 0, 1, 2, 3)"],
  [
    tag(
      "Within",
      property("g"),
      tag(
        "gml:Polygon",
        tag("gml:exterior", tag("gml:LinearRing", tag('gml:posList srsDimension="3"', "0 0 9 1 0 9 1 1 9"))),
      ),
    ),
    "WITHIN(g, POLYGON((0 0, 1 0, 1 1, 0 0)))",
  ],
  [
    tag("Crosses", property("g"), tag("gml:LineString", tag('gml:coordinates cs=" " ts=";" decimal=","', "0,5 1;2 3"))),
    "CROSSES(g, LINESTRING(0.5 1, 2 3))",
  ],
  [
    tag(
      "DWithin",
      property("g"),
      tag("gml:MultiPoint", tag("gml:pointMember", tag("gml:Point", tag("gml:pos", "1 2")))),
      tag('Distance units="meters"', "5"),
    ),
    "DWITHIN(g, MULTIPOINT(1 2), 5, meters)",
  ],
  [tag("During", property("t"), period), "t DURING 2020-01-01/2021-01-01"],
  [tag("TContains", period, property("t")), "t DURING 2020-01-01/2021-01-01"],
])("reads %s as ECQL does", (xml, ecql) => {
  const tree = mapExpression(parseOgcFilter(tag("Filter", xml)), (node) => ({ ...node, line: undefined }));
  expect(tree).toEqual(parseEcql(ecql));
});

test.each([
  [tag('PropertyIsEqualTo matchCase="false"', property("name"), value("ZÜRICH NORD")), "true"],
  [tag("PropertyIsEqualTo", property("\n name\n"), value("\n  Zürich Nord\n")), "true"],
  [tag('Function name="Concatenate"', property("pop"), value(" - "), value("\n<![CDATA[ x ]]>\n")), "1200 -  x "],
  [tag('Function name="mystery" fallbackValue="5"', property("pop")), "5"],
  [
    tag(
      'Categorize threshholdsBelongTo="preceding"',
      tag("LookupValue", property("pop")),
      tag("Value", "a"),
      tag("Threshold", "1200"),
      tag("Value", "b"),
    ),
    "a",
  ],
  [
    tag(
      'Recode fallbackValue="z"',
      tag("LookupValue", property("pop")),
      tag("MapItem", tag("Data", "1"), tag("Value", "a")),
    ),
    "z",
  ],
  [tag("Substring", tag("StringValue", property("name")), tag("Position", "8")), "Nord"],
  [tag('FormatNumber groupingSeparator=" "', tag("NumericValue", property("pop")), tag("Pattern", "#,###")), "1 200"],
  [tag("FormatDate", tag("DateValue", property("built")), tag("Pattern", "DD.MM.YYYY hh:mm")), "01.03.2020 14:04"],
])("%s evaluates to %s", (xml, expected) => {
  expect(toText(evaluate(parseOgcFilter(xml)))).toBe(expected);
});

test("a URN puts latitude first, and a plain code does not", async () => {
  const read = async (name: string) => {
    const xml = tag("Intersects", tag(`gml:Point srsName="${name}"`, tag("gml:pos", "47 9")));
    return filterInCrs(parseOgcFilter(xml), WGS84);
  };
  expect(await read("urn:ogc:def:crs:EPSG::4326")).toMatchObject({ right: { value: { xy: Float64Array.of(9, 47) } } });
  expect(await read("EPSG:4326")).toMatchObject({ right: { value: { xy: Float64Array.of(47, 9) } } });
});

test("a long list of nested Ors counts as one level, and other nesting is limited", () => {
  const isNull = tag("PropertyIsNull", property("nothing"));
  expect(evaluate(parseOgcFilter(`<Or>${isNull}`.repeat(400) + "</Or>".repeat(400)))).toBe(true);
  expect(() => parseOgcFilter("<Not>".repeat(300) + isNull + "</Not>".repeat(300))).toThrow(/nests more than 200/);
});

test("an unknown operator is an error, since leaving it out would select other features", () => {
  expect(() => parseOgcFilter("<Filter>\n<PropertyIsOdd/></Filter>")).toThrow(
    "FILTER:2: <PropertyIsOdd> is not an operator",
  );
});
