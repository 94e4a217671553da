import assert from "node:assert/strict";
import { after, before, describe } from "bdd";
import { writeReport } from "../../core/report/site.ts";
import { assertAccessible, launch, visit } from "../support/browser.ts";
import { itWith, scratch, which } from "../support/environment.ts";
import { cone, property, signal, trace, workdir } from "../support/report.ts";
import { FAILURE, SMALL, writeTasks } from "../support/sample_run.ts";

describe("the report in a browser", () => {
  let browser, folder, workdirs, site;
  const it = (name, body) => itWith(["chromium"], name, body);
  before(async () => {
    folder = scratch();
    workdirs = writeTasks(folder);
    site = await writeReport(workdirs, { output: folder.at("out") });
    if (which("chromium")) browser = await launch();
  });
  after(async () => {
    await browser?.close();
    folder[Symbol.dispose]();
  });

  it("shows the verdict, the failing line and every task without JavaScript", async () => {
    await using page = await visit(browser, site, "", { javaScriptEnabled: false });
    assert.equal(await page.text("h1"), "3 of 5 tasks did not pass");
    assert.match(
      await page.text("#failures"),
      /top.b.small fails in step 3 lane.sv:12 .* assert \(count < 200\);/,
    );
    assert.match(await page.text("#warnings"), /vacuous .* never enabled/);
    const statuses = await page.locator("#tasks .status").allInnerTexts();
    assert.deepEqual(statuses, ["FAIL", "FAIL", "UNKNOWN", "FAIL as expected", "PASS"]);
  });

  it("filters by status, tag and search, and keeps the filter in the address", async () => {
    await using page = await visit(browser, site);
    const shown = () =>
      page.locator("[data-task]:visible").evaluateAll((rows) => rows.map((row) => row.dataset.task));
    await page.getByRole("radio", { name: "Passing" }).check();
    assert.deepEqual(await shown(), ["fifo:live", "fifo:prove"]);
    await page.getByRole("searchbox").fill("A.SMALL");
    assert.deepEqual(await shown(), ["fifo:prove"]);
    await page.reload();
    assert.deepEqual(await shown(), ["fifo:prove"]);
    await page.go("#tag=deep");
    await page.getByText("1 of 5 tasks").waitFor();
    assert.deepEqual(await shown(), ["fifo:bmc"]);
  });

  it("opens a failure on its cone, with names for states and the failing instance's sampled values", async () => {
    await using page = await visit(browser, site, FAILURE);
    assert.equal(await page.value("top.b.count"), "130");
    const chosen = await page.locator("[data-signal]").evaluateAll((rows) =>
      rows.map((row) => row.dataset.signal)
    );
    assert.deepEqual(chosen, [...SMALL.cone, "top.go"]);
    assert.deepEqual([await page.value("top.b.state"), await page.value("top.colour")], ["DONE", "BLUE"]);
    assert.match(await page.text(".statement .values"), /^Sampled in step 2: count = 250$/);
    assert.deepEqual(await page.locator(".wave-row.quiet .signal").allInnerTexts(), ["spare"]);
    assert.match(await page.text(".explanation"), /top.b.count has no initial value/);

    await page.getByRole("button", { name: "Attempt begins in step 1" }).click();
    assert.equal(await page.value("top.b.count"), "100");
    assert.equal(await page.text(".prints .current"), "step 1 going");
    await page.locator('[data-line="7"] .values', { hasText: "count = 100" }).waitFor();
    assert.deepEqual(await page.locator(".canvas text.value").first().textContent(), "100");
  });

  it("is worked by keyboard alone", async () => {
    await using page = await visit(browser, site);
    const press = async (...keys) => {
      for (const key of keys) await page.keyboard.press(key);
    };
    await press("j", "Enter");
    assert.equal(await page.value("top.b.count"), "130");
    await page.getByRole("group", { name: "Waveform" }).focus();
    await press("ArrowDown", "r");
    assert.equal(await page.value("top.b.count"), "-126");
    await press("r", "ArrowLeft");
    assert.equal(await page.value("top.b.count"), "0xfa");
    await press("ArrowDown", "Home", "Shift+ArrowRight", "Shift+ArrowRight");
    assert.equal(await page.getByLabel("Step", { exact: true }).inputValue(), "3");
    await press("Delete");
    assert.equal(await page.locator('[data-signal="top.b.state"]').count(), 0);
    await press("u");
    await page.getByRole("heading", { name: "fifo:bmc" }).waitFor();
  });

  it("adds signals by search and from memories, and a link brings back the same view", async () => {
    await using page = await visit(browser, site, FAILURE);
    await page.getByText("mem memory").click();
    await page.getByRole("checkbox", { name: "mem[1]" }).check();
    await page.getByLabel("Radix", { exact: true }).selectOption("ascii");
    assert.equal(await page.value("top.mem[1]"), "B");
    await page.getByLabel("Search signals").fill("wid");
    await page.getByRole("checkbox", { name: "wide" }).check();
    await page.getByLabel("Radix", { exact: true }).selectOption("dec");
    assert.equal(await page.value("top.wide"), "2361183241434822606849");
    await page.locator('[data-signal="top.go"] .lane').click({ position: { x: 5, y: 10 } });
    await page.reload();
    assert.deepEqual([await page.value("top.mem[1]"), await page.value("top.b.count")], ["0", "0"]);
  });

  it("folds a licence, keeps line numbers, and marks properties and mutants in the margin", async () => {
    await using page = await visit(browser, site, "#task=fifo:prove&file=lane.sv");
    assert.equal(await page.text(".line"), "4 module lane(input clk, input go);");
    assert.equal(await page.text('[data-line="9"] + .remark'), "Surviving mutant invert state");
    await page.getByRole("button", { name: "Licence header" }).click();
    assert.equal(await page.text(".line"), "1 // Copyright 2026 Somebody");
    await page.locator('[data-line="12"] .gutter a').click();
    assert.match(
      await page.text(".compact .meta"),
      /Proved by pdr, vacuously.*certified by a second solver.*from the cache/,
    );
  });

  it("calls an induction trace no failure, and marks the loop of a lasso", async () => {
    await using page = await visit(browser, site, "#task=fifo:induct&property=top.b.small");
    assert.match(
      await page.text("#detail .page"),
      /Not proved, not refuted.*not a failure.*What to try Try abc pdr/,
    );
    assert.equal(await page.locator("#detail .fail").count(), 0);
    await page.go("#task=fifo:live&property=top.ends");
    await page.getByRole("button", { name: "Steps 2 to 3 repeat for ever" }).waitFor();
  });

  it("shows both sides of an output that an equivalence check found to differ", async () => {
    const names = ["equiv.gold.y", "equiv.gate.y"];
    const fields = {
      path: ["equiv", "y"],
      source: { file: "m.v", line: 1 },
      trace: "engine_0/trace",
      cone: names,
    };
    const differing = workdir(folder, "equiv", {
      mode: "equiv",
      status: "FAIL",
      properties: [property("equiv.y", "FAIL", { ...fields, step: 3 })],
      traces: [trace()],
    }, {
      "src/m.v": "module m(output [3:0] y);\n",
      "engine_0/trace.wave.json": {
        steps: 4,
        signals: names.map((name, side) => signal(name, 4, [0, 0, 0, 5 + side])),
      },
    });
    await using page = await visit(
      browser,
      await writeReport([differing], { output: folder.at("equiv-out") }),
    );
    assert.equal(await page.text(".culprit pre"), "gold.y == gate.y");
    await page.locator(".culprit a").click();
    await page.locator(".statement", { hasText: "gate.y = 6" }).waitFor();
    assert.match(await page.text(".statement"), /^gold.y == gate.y In step 3: gold.y = 5 gate.y = 6$/);
  });

  it("shows mismatches, timing, fault coverage and lint findings", async () => {
    await using page = await visit(browser, site, "#task=fifo:gates");
    assert.match(
      await page.text("#patterns"),
      /Matched 6 of 9 Failing patterns: 2–3, 7 .* 2 r1 1 0/,
    );
    assert.match(await page.text("#timing"), /Latest arrival 2.061 .* Slack 0.439 .* U2 AND2 1.561 2.061/);
    assert.match(await page.text("#faults"), /66.67%.*U1\/A sa0/);
    await page.locator("#lint a").click();
    assert.equal(await page.text(".focus + .remark"), "latches a latch");
  });

  it("says so when a link names what the report does not have", async () => {
    await using page = await visit(browser, site, "#task=fifo:bmc&property=top.gone");
    assert.match(await page.text("#detail .lead"), /no property “top.gone”/);
  });

  it("fits a phone and has no serious axe-core finding, light or dark", async () => {
    for (const [colorScheme, width] of [["light", 1280], ["dark", 375]]) {
      await using page = await visit(browser, site, "", { colorScheme, viewport: { width, height: 800 } });
      const pages = [["", "h1"], ["#task=fifo:prove", "#mutants"], ["#task=fifo:gates", "#faults"], [
        FAILURE,
        ".canvas svg",
      ], [
        "#task=fifo:prove&file=lane.sv",
        ".file",
      ]];
      for (const [fragment, ready] of pages) {
        if (fragment) await page.go(fragment);
        await page.locator(ready).waitFor();
        await assertAccessible(page);
        assert.equal(await page.evaluate("document.documentElement.scrollWidth"), width, fragment);
      }
    }
  });

  it("works under any URL prefix", async () => {
    const prefix = "/some/deep%20prefix/";
    await using server = Deno.serve({ hostname: "127.0.0.1", port: 0, onListen() {} }, ({ url }) => {
      const name = new URL(url).pathname.slice(prefix.length) || "index.html";
      const type = name.endsWith(".html") ? "text/html" : "text/javascript";
      return new Response(folder.read(`out/${name}`), {
        headers: { "content-type": type, connection: "close" },
      });
    });
    await using page = await visit(browser, `http://127.0.0.1:${server.addr.port}${prefix}`, FAILURE);
    assert.equal(await page.value("top.b.count"), "130");
  });

  it("works as a single file, with its schematic and its downloads", async () => {
    const file = await writeReport(workdirs, { output: folder.at("alone/report.html"), singleFile: true });
    assert.deepEqual([...Deno.readDirSync(folder.at("alone"))].map(({ name }) => name), ["report.html"]);
    await using page = await visit(browser, file, FAILURE);
    assert.equal(await page.value("top.b.count"), "130");
    await page.locator(".canvas svg").waitFor();
    const [download] = await Promise.all([
      page.waitForEvent("download"),
      page.getByRole("link", { name: "VCD" }).click(),
    ]);
    assert.equal(download.suggestedFilename(), "trace.vcd");
    assert.match(Deno.readTextFileSync(await download.path()), /^b0*11111010 /m);
  });

  it("saves each download from file:// under its own name", async () => {
    await using page = await visit(browser, site, FAILURE);
    for (const [name, file] of [["VCD", "trace.vcd"], ["FST", "trace.fst"], ["GTKWave", "trace.gtkw"]]) {
      const [download] = await Promise.all([
        page.waitForEvent("download"),
        page.getByRole("link", { name }).click(),
      ]);
      assert.equal(download.suggestedFilename(), file);
      assert.ok(Deno.statSync(await download.path()).size > 50);
    }
  });

  it("loads a long trace in parts, and searches properties that are not on the page", async () => {
    const value = (index, step) => (index * 7919 + step * 31) % 65536;
    const signals = Array.from(
      { length: 100 },
      (_, index) =>
        signal(`top.s${index}`, 16, Array.from({ length: 2000 }, (_, step) => value(index, step))),
    );
    const properties = Array.from(
      { length: 100 },
      (_, index) =>
        property(`top.p${index}`, "FAIL", { step: 1999, trace: "engine_0/trace", cone: [`top.s${index}`] }),
    );
    const long = workdir(folder, "long", { status: "FAIL", properties, traces: [trace({ steps: 2000 })] }, {
      "engine_0/trace.wave.json": { steps: 2000, signals },
    });
    await using page = await visit(browser, await writeReport([long], { output: folder.at("long-out") }));
    await page.getByRole("searchbox").fill("p77");
    await page.locator("#tasks").getByRole("link", { name: "top.p77" }).click();
    assert.equal(Number(await page.value("top.s77")), value(77, 1999));
    assert.ok(await page.locator("script[src]").count() <= 4, "one part of thirteen, beside three indexes");
    const labels = () => page.locator(".lane text").count();
    assert.ok(await labels() > 10);
    await page.getByRole("button", { name: "Fit the whole trace" }).click();
    assert.ok(await labels() === 0 && await page.locator(".lane .dense").getAttribute("d"));
  });

  it("keeps markup and template syntax as text on every page", async () => {
    const evil = (tag) => `${tag}"'></script></style><img/src=x/onerror=alert(1)><%=7*7%>{{7*7}}$&&amp;<!--`;
    const [task, name, wire, file] = [evil("task"), `top.${evil("p")}`, evil("wire"), "a<b>&'c.sv"];
    const source = { file, line: 1 };
    const fields = {
      status: "FAIL",
      tags: [evil("tag")],
      command: evil("command"),
      tools: { [evil("tool")]: evil("version") },
      notes: [evil("note")],
      warnings: [{ code: evil("code"), message: evil("warning"), source }],
      engines: [{
        name: evil("engine"),
        question: evil("question"),
        start: 0,
        seconds: 0.2,
        outcome: evil("outcome"),
      }],
      properties: [
        property(name, "FAIL", { step: 3, source, trace: "engine_0/trace", cone: [`top.${wire}`] }),
      ],
      traces: [trace({ prints: [{ step: 3, text: evil("print") }] })],
    };
    const files = {
      [`src/${file}`]: `assert (x); // ${evil("comment")}\n`,
      "logfile.txt": evil("log"),
      "engine_0/trace.wave.json": {
        steps: 4,
        signals: [signal(`top.${wire}`, 2, [0, 0, 0, 1], { names: { 1: evil("enum") } })],
      },
      "model/cones/0.json": cone([`top.${wire}`, "__proto__", evil("port")], evil("cell")),
    };
    const both = [
      workdir(folder, "evil", { ...fields, task }, files),
      workdir(folder, "evil2", { ...fields, task: "z" }, files),
    ];
    for (const singleFile of [false, true]) {
      const output = folder.at(`evil-${singleFile}`);
      await using page = await visit(
        browser,
        await writeReport(both, { output, singleFile, title: evil("title") }),
      );
      const shows = async (root, ...tags) => {
        const text = await page.locator(root).textContent();
        for (const tag of tags) assert.ok(text.includes(evil(tag)), tag);
        assert.equal(await page.locator("img").count(), 0);
      };
      await shows(".bar", "title");
      await shows(
        "#overview",
        "task",
        "p",
        "tag",
        "command",
        "tool",
        "version",
        "code",
        "warning",
        "engine",
        "comment",
      );
      await page.locator(".culprit a").first().click();
      await page.locator(".canvas svg").waitFor();
      await shows(".waves", "wire", "enum", "print");
      await shows(".source", "comment", "warning");
      await shows(".canvas", "wire", "port", "cell");
      await page.keyboard.press("u");
      await page.locator("#properties").waitFor();
      await shows("#detail", "task", "note", "question", "outcome");
      await page.getByRole("link", { name: "logfile.txt" }).click();
      await shows(".source.log", "log");
    }
  });
});
