import assert from "node:assert/strict";
import { it } from "bdd";
import { writeReport } from "../../../core/report/site.ts";
import { scratch } from "../../support/environment.ts";
import { workdir } from "../../support/report.ts";

const textUnder = (path) =>
  [...Deno.readDirSync(path)].map(({ name, isDirectory }) =>
    isDirectory ? textUnder(`${path}/${name}`) : Deno.readTextFileSync(`${path}/${name}`)
  ).join("\n");

it("a task's page shows its helper invariants as text, by module", async () => {
  using folder = scratch();
  const helperInvariants = [
    { module: "fifo", assertion: "always @* assert (fill <= 8);", hierarchical: false },
    { module: "top", assertion: "always @* assert (a.n == b.n);", hierarchical: true },
  ];
  await writeReport([workdir(folder, "w", { status: "UNKNOWN", helperInvariants })], {
    output: folder.at("site"),
  });
  const site = textUnder(folder.at("site"));
  assert.match(site, /in module fifo\\+nalways @\* assert \(fill &lt;= 8\);/);
  assert.match(site, /a\.n == b\.n\); \/\/ Yosys.{1,6}s own reader takes no hierarchical names/);
});
