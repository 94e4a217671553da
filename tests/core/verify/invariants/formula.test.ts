import assert from "node:assert/strict";
import { lowerDesign } from "../../../../core/model/netlist/lower.ts";
import { coneOf } from "../../../../core/model/terms/cone.ts";
import { simulate } from "../../../../core/sim/simulate.ts";
import { clauseTerm, clauseText, widest } from "../../../../core/verify/invariants/formula.ts";
import { Layout } from "../../../../core/verify/invariants/rows.ts";
import { scopesOf } from "../../../../core/verify/invariants/scopes.ts";
import { itWith, run, scratch } from "../../../support/environment.ts";
import { seeded } from "../../../support/seeded.ts";

const PORTS = "input f, input signed g, input [1:0] a, input signed [2:0] b, input [1:3] c, input [6:2] d, " +
  "input [31:0] e, input [39:0] w";

async function modelOf(body) {
  using folder = scratch({ "top.sv": `module top(${PORTS});\n${body}\nendmodule` });
  const script = "read_verilog -sv top.sv; hierarchy -top top; proc; write_json top.json";
  const { code, output } = await run("yosys", ["-q", "-p", script], { cwd: folder.path });
  assert.equal(code, 0, output);
  return lowerDesign(folder.json("top.json"));
}

function portsOf(model) {
  const wires = model.wires().filter(({ kind }) => kind === "input");
  const ports = wires.map(({ term }) => term);
  return { ports, scope: scopesOf({ ...model, wires: () => wires }, coneOf(ports)).modules[0] };
}

function randomClause(seed, scope) {
  const random = seeded(seed);
  const all = [...scope.flags, ...scope.words].sort((a, b) => a.text < b.text ? -1 : 1);
  const some = (least, most) => Array.from({ length: random.between(least, most) }, () => random.pick(all));
  function atom() {
    const [kind, signal] = [
      random.pick(["==", "==", "==", "<=", "ordered", "bit", "onehot0"]),
      random.pick(all),
    ];
    if (kind === "ordered") return { kind, low: signal, high: random.pick(all) };
    if (kind === "bit" || kind === "onehot0") {
      return { kind, signal, bit: random.between(0, signal.width - 1) };
    }
    const [plus, minus] = [some(1, 2), some(0, 2)];
    const width = random.pick([widest([...plus, ...minus]), 32, plus[0].width]);
    return { kind, plus, minus, width, constant: BigInt.asUintN(width, BigInt(random.between(-3, 4))) };
  }
  return { scope, literals: some(1, 2).map(() => ({ atom: atom(), negated: random.chance(0.5) })) };
}

itWith(
  ["yosys"],
  "a helper invariant's term, and its value in samples, are what Yosys reads in its text",
  async () => {
    const seeds = Array.from({ length: 250 }, (_, seed) => seed);
    const named = portsOf(await modelOf("")).scope;
    const texts = seeds.map((seed) => clauseText(randomClause(seed, named)));
    const model = await modelOf(texts.map((text, seed) => `wire read${seed} = ${text};`).join("\n"));
    const { ports, scope } = portsOf(model);
    const clauses = seeds.map((seed) => randomClause(seed, scope));
    const terms = clauses.map((clause) => clauseTerm(model.terms, clause));
    const read = seeds.map((seed) => model.wires().find(({ path }) => path[1] === `read${seed}`).term);

    // Values near zero make the equations true now and then, and make sums wrap round.
    const random = seeded(0);
    const value = ({ width }) =>
      random.chance(0.1) ? random.bits(width) : BigInt.asUintN(width, BigInt(random.between(-2, 3)));
    const layout = new Layout([scope]);
    for (let block = 0; block < 4; block++) {
      const inputs = Array.from({ length: 32 }, () => new Map(ports.map((port) => [port, value(port)])));
      const witness = { registers: new Map(), memories: new Map(), inputs };
      const states = simulate(coneOf([...ports, ...terms, ...read]), { witness }).map((
        { values },
      ) => [...values])
        .toArray();
      const falseIn = ({ id }) =>
        states.reduce((lanes, values, lane) => values[id] ? lanes : lanes | 1 << lane, 0);
      const packed = layout.pack(states);
      for (const seed of seeds) {
        assert.equal(falseIn(terms[seed]), falseIn(read[seed]), texts[seed]);
        assert.equal(layout.breaches(clauses[seed], packed), falseIn(read[seed]), texts[seed]);
      }
    }
  },
);
