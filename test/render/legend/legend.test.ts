import { join } from "node:path";
import { expect, it } from "vitest";
import { drawLegend } from "../../../core/render/legend/draw.ts";
import { drawLegendEntries } from "../../../core/render/legend/entries.ts";
import { expectPicture, pixelAt } from "../../support/pictures.ts";
import * as s from "../symbols/pixel-maps.ts";

const titled = (title, ...parts) => s.rule(`<Name>${title.toLowerCase()}</Name><Title>${title}</Title>`, ...parts);
const circle = (size) => s.point(s.graphic(s.mark("circle", s.fill("#e63946"), s.stroke("#ffffff")), size));
const AREAS = [s.within([s.box(0, 0, 9, 9)], { kind: "wood", people: 5, colour: "#00ff00" })];
const LINES = [s.along([0, 0, 9, 9], { kind: "main" })];
const POINTS = [s.at(0, 0, { kind: "city" })];

async function entriesOf(style, features, options) {
  const { layers } = await s.mapOfLayers([[style, features]]);
  return (await drawLegendEntries(layers, options))[0]?.entries ?? [];
}

const titlesOf = async (...given) => (await entriesOf(...given)).map(({ title }) => title);

it("titles an entry by its rule's title, name or filter, or else by its layer", async () => {
  const rules = [
    titled("City", s.equals("kind", "a"), circle(8)),
    s.rule("<Name>town</Name>", s.equals("kind", "b"), circle(8)),
  ];
  const nameless = [s.equals("kind", "farm"), "<ElseFilter/>", ""].map((filter) => s.rule(filter, circle(4)));
  expect(await titlesOf(s.sld([...rules, ...nameless].join("")), POINTS)).toEqual([
    "City",
    "town",
    "kind = farm",
    "Other",
    "layer0",
  ]);
});

it("selects by scale, rule and inclusion, and leaves out rules that only label", async () => {
  const style = s.sld(
    titled("Near", "<MaxScaleDenominator>5000</MaxScaleDenominator>", circle(8)) +
      titled("Far", "<MinScaleDenominator>5000</MinScaleDenominator>", circle(4)) +
      titled("Shadow", circle(9), s.options({ inclusion: "mapOnly" })) +
      titled("Key", circle(9), s.options({ inclusion: "legendOnly" })) +
      titled("Names", `<TextSymbolizer><Label>${s.column("kind")}</Label></TextSymbolizer>`),
  );
  expect(await titlesOf(style, POINTS)).toEqual(["Near", "Far", "Key"]);
  expect(await titlesOf(style, POINTS, { scaleDenominator: 5000 })).toEqual(["Far", "Key"]);
  expect(await titlesOf(style, POINTS, { rule: "near" })).toEqual(["Near"]);
  await expect(titlesOf(style, POINTS, { rule: "neer" })).rejects.toThrow(/no rule "neer".*near/);
});

it("shows a casing and its fill as one entry", async () => {
  const main = s.equals("kind", "main");
  const style = s.sld(
    s.rule(main, s.line(s.stroke("#000000", 8))),
    titled("Main", main, s.line(s.stroke("#ffff00", 4))),
  );
  const [{ title, swatch }, ...others] = await entriesOf(style, LINES);
  expect([title, others]).toEqual(["Main", []]);
  expect([6, 10].map((y) => pixelAt(swatch, 10, y))).toEqual([
    [0, 0, 0, 255],
    [255, 255, 0, 255],
  ]);
});

it("has an entry for each class of a function, and otherwise shows an example feature", async () => {
  const styled = (colour) => s.sld(s.rule(s.polygon(s.fill(colour))));
  const classes = await entriesOf(
    styled(s.call("Categorize", s.column("people"), "#ff0000", 10, "#00ff00", 100, "#0000ff")),
    AREAS,
  );
  expect(classes.map(({ title, swatch }) => [title, pixelAt(swatch, 10, 10).indexOf(255)])).toEqual([
    ["< 10", 0],
    ["10 – 100", 1],
    ["> 100", 2],
  ]);
  expect(await titlesOf(styled(s.call("Recode", s.column("kind"), "wood", "#0f0", "lake", "#00f")), AREAS)).toEqual([
    "wood",
    "lake",
  ]);
  const [{ swatch }] = await entriesOf(styled(s.column("colour")), AREAS);
  expect(pixelAt(swatch, 10, 10)).toEqual([0, 255, 0, 255]);
});

it("shrinks the symbols of a layer together, and centres them", async () => {
  const block = (size) => s.point(s.graphic(s.mark("square", s.fill("#000")), size, s.displacement(size, 0)));
  const entries = await entriesOf(s.sld(titled("Large", block(40)) + titled("Small", block(20))), POINTS);
  const boxes = entries.map(({ swatch }) => s.paintedBox(swatch));
  expect(boxes).toEqual(
    [
      [0, 0, 20, 20],
      [5, 5, 15, 15],
    ].map((box) => box.map((side) => expect.closeTo(side, -0.4))),
  );
});

it("is only a swatch for one rule, and refuses sizes past its limits", async () => {
  const { layers } = await s.mapOfLayers([[s.sld(titled("City", circle(8))), POINTS]]);
  expect(await drawLegend(layers, { rule: "city", width: 30, height: 12, ratio: 2 })).toMatchObject({
    width: 60,
    height: 24,
  });
  for (const options of [{ width: 5000 }, { height: NaN }, { fontSize: 1e4 }]) {
    await expect(drawLegend(layers, options)).rejects.toMatchObject({ fault: "limit" });
  }
});

it("draws the layers of a map, topmost first", async () => {
  const hatch = s.graphicFill(s.graphic(s.mark("shape://slash", s.stroke("#2a9d8f")), 6));
  const ties = s.line(s.graphicStroke(s.graphic(s.mark("shape://vertline", s.stroke("#333")), 7)));
  const road = s.line(s.stroke("#555", 7)) + s.line(s.stroke("#ffd166", 5));
  const { layers } = await s.mapOfLayers(
    [
      [
        s.sld(
          titled("Wood", s.polygon(hatch, s.stroke("#2a9d8f"))) +
            titled("Lake", s.polygon(s.fill("#a8dadc"), s.stroke("#457b9d", 2))),
        ),
        AREAS,
      ],
      [
        s.sld(
          titled("Road", road) +
            titled("Path", s.line(s.stroke("#a44", 1, { dasharray: "4 2" }))) +
            titled("Railway", s.line(s.stroke("#333")), ties),
        ),
        LINES,
      ],
      [
        s.sld(
          titled("Zürich", circle(14)) +
            titled("القاهرة", circle(8)) +
            titled("Flag", s.point(s.graphic(s.external("flag.png")))),
        ),
        POINTS,
      ],
    ],
    { files: { "styles/flag.png": s.flag() } },
  );
  const background = { red: 255, green: 255, blue: 255, alpha: 1 };
  const legend = await drawLegend(layers, { background, columns: 2, ratio: 2 });
  await expectPicture(await s.png(legend), join(import.meta.dirname, "../../../docs/images/legend.png"));
});
