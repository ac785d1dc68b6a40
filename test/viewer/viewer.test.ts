// Drives the viewer in Chromium against a running `serve`. Every test also checks that no user's HTML was run.
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { chromium } from "playwright-core";
import { afterAll, afterEach, beforeAll, describe, expect, test } from "vitest";
import { decode, pixelAt } from "../support/pictures.ts";
import { hasProgram } from "../support/programs.ts";
import { scratchFolder } from "../support/scratch.ts";
import { startServe } from "../support/serve.ts";
import { BLUE, farm, fill, GREEN, HOSTILE, RED, sld } from "../support/service.ts";

const CHROMIUM = process.env.CHROMIUM ?? "/usr/bin/chromium";
const POLLING = { timeout: 30_000, interval: 200 };
/** The first field fills the window, with the well out of sight. */
const IN_THE_FIELD = "#farm/12/46.25/8.25";

describe.skipIf(!hasProgram(CHROMIUM))("the viewer", () => {
  let folder, server, browser, page, problems;

  beforeAll(async () => {
    const files = await farm();
    folder = scratchFolder({
      ...files,
      "farm.map.json": { ...files["farm.map.json"], title: HOSTILE, attribution: HOSTILE },
      "styles/wells.sld": files["styles/wells.sld"].replace("<Title>Well", "<Title>&lt;b>Well"),
      "pond.sld": sld({ pond: `${fill("#00ff00")}\n<Sparkle/>` }),
      "ruin.map.json": { layers: [{ source: "gone.fgb" }] },
    });
    server = await startServe(folder, { args: ["--threads", "1"] });
    browser = await chromium.launch({ executablePath: CHROMIUM });
  });
  afterAll(() => Promise.all([browser?.close(), server?.stop()]));

  afterEach(async () => {
    expect(await page.evaluate("window.attacked")).toBeUndefined();
    expect(await page.locator('img[src="x"]').count()).toBe(0);
    await page.context().close();
    expect(problems).toEqual([]);
  });

  async function open(fragment, options = {}) {
    problems = [];
    const context = await browser.newContext({ viewport: { width: 900, height: 500 }, ...options });
    page = await context.newPage();
    page.on("pageerror", (error) => problems.push(error));
    page.on("console", (line) => /Content Security Policy/.test(line.text()) && problems.push(line.text()));
    page.on("request", (request) => request.url().startsWith(server.url) || problems.push(request.url()));
    await page.goto(`${server.url}/${fragment}`);
  }

  async function colourAtCentre() {
    const { x, y, width, height } = await page.locator("#map").boundingBox();
    const clip = { x: x + width / 2, y: y + height / 2, width: 1, height: 1 };
    return pixelAt(await decode(await page.screenshot({ clip })), 0, 0);
  }

  const expectColour = (colour) => expect.poll(colourAtCentre, POLLING).toEqual(colour);
  const expectText = (selector, text) => expect.poll(() => page.locator(selector).textContent(), POLLING).toMatch(text);
  const position = () => new URL(page.url()).hash.split("/").slice(1).map(Number);
  const openTab = (name) => page.getByRole("tab", { name }).click();

  test("lists the maps with thumbnails, and zooms to the chosen map", async () => {
    await open("");
    await expectText("#maps", /pond.*ruinCannot be drawn/);
    const widths = () =>
      page.locator("img.thumbnail").evaluateAll((images) => images.map((image) => image.naturalWidth));
    await expect.poll(widths, POLLING).toEqual([216, 216]);
    await page.getByRole("link", { name: "pond" }).click();
    await expectColour(GREEN);
    expect(position()).toEqual([8, expect.closeTo(46, 1), expect.closeTo(11, 1)]);

    await openTab("Status");
    await expectText("#state", "1 warning");
    await expectText("#status", /pond\.sld, line 4.*Sparkle/);
    await openTab("Maps");
    await page.getByRole("link", { name: "ruin" }).click();
    await expectText("#alert", /gone\.fgb.*not found/);
  });

  test("shows a legend, URLs that work, and attributes, and users' HTML stays text", async () => {
    await open(IN_THE_FIELD, { permissions: ["clipboard-read", "clipboard-write"] });
    await expectColour(RED);
    await page.locator("#map").click();
    await expectText(".attributes", HOSTILE);
    await expectText("#title", HOSTILE);
    await expectText(".leaflet-control-attribution", HOSTILE);
    await expectText("#legend", "<b>WellField");

    await openTab("Connect");
    await expectText("#connect", /QGIS.*Leaflet.*OpenLayers.*MapLibre/s);
    await page.getByRole("button", { name: "Copy for TileJSON" }).click();
    await expectText("#connect", "Copied");
    const copied = await page.evaluate("navigator.clipboard.readText()");
    expect((await (await fetch(copied)).json()).tilejson).toBe("3.0.0");
  });

  test("redraws when a style is saved, and shows its error with the line", async () => {
    const path = join(folder, "styles/fields.sld");
    const original = readFileSync(path, "utf8");
    await open(IN_THE_FIELD);
    await expectColour(RED);
    writeFileSync(path, sld({ fields: fill("#0000ff") }));
    await expectColour(BLUE);
    writeFileSync(path, original.replace("</Rule>", "</Rul>"));
    await expectText("#alert", "styles/fields.sld, line 3");
    await expectColour(BLUE);
    writeFileSync(path, original);
    await expectColour(RED);
    await expectText("#alert", /^$/);
  });

  test("works by keyboard, and keeps its position in the URL", async () => {
    await open(IN_THE_FIELD);
    await expectColour(RED);
    await page.keyboard.press("Tab");
    await page.keyboard.press("ArrowRight");
    expect(await page.locator("#legend").isVisible()).toBe(true);
    await page.keyboard.press("Tab");
    await page.keyboard.press("Tab");
    await page.keyboard.press("ArrowUp");
    await expect.poll(() => position()[1], POLLING).toBeGreaterThan(46.26);
    await page.keyboard.press("Equal");
    await expect.poll(() => position()[0], POLLING).toBe(13);
    await page.keyboard.press("Enter");
    await expectText(".attributes", "rye; winter");
    await page.keyboard.press("Escape");
    await page.locator(".attributes").waitFor({ state: "detached" });
  });

  test("fills a phone's screen with the map, and responds to a tap", async () => {
    await open(IN_THE_FIELD, {
      viewport: { width: 360, height: 640 },
      isMobile: true,
      hasTouch: true,
      deviceScaleFactor: 2,
    });
    await expectColour(RED);
    expect(await page.locator(".leaflet-tile").first().getAttribute("src")).toContain("@2x.png");
    expect(await page.evaluate("document.documentElement.scrollWidth")).toBe(360);
    expect((await page.locator("#map").boundingBox()).height).toBeGreaterThan(480);
    await page.locator("#map").tap();
    await expectText(".attributes", "rye; winter");
    await page.getByRole("tab", { name: "Legend" }).tap();
    expect(await page.locator("#legend").isVisible()).toBe(true);
  });
});
