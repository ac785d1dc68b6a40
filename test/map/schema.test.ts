import { toJsonSchema } from "@valibot/to-json-schema";
import { expect, test } from "vitest";
import { MAP_FILE } from "../../core/map/map-file-schema.ts";

// `npx vitest run test/map/schema -u` regenerates the schema.
test("the JSON Schema that is shipped is that of the map file", async () => {
  const schema = { title: "A tilepress map file", ...toJsonSchema(MAP_FILE) };
  await expect(`${JSON.stringify(schema, null, 2)}\n`).toMatchFileSnapshot("../../assets/map.schema.json");
});
