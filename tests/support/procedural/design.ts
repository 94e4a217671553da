/**
 * Random procedural Verilog whose behaviour IEEE 1364 defines: all state has a first value, no x arises, and no
 * block reads what another assigns with `=` at the same clock edge.
 */
import { seeded } from "../seeded.ts";
import { expression, literal, range, typeOf, variable } from "./expressions.ts";
import { block } from "./statements.ts";

export const STEPS = 16;

const some = (count, make) => Array.from({ length: count }, (_, i) => make(i));
const sum = (signals) => signals.reduce((bits, { width }) => bits + width, 0);
const NOTHING = {
  variables: [],
  memories: [],
  functions: [],
  constants: [],
  counters: [],
  tasks: [],
  arrays: [],
};

/**
 * A module `d<seed>(clk, in, out)`. `observed` lists the parts of `out` from the top bit down, and `stimulus`
 * has the value of `in` for each step. With `slang`, it leaves out what read_slang refuses.
 */
export function proceduralDesign(seed, { slang = false } = {}) {
  const random = seeded(seed);
  const name = `d${seed}`;
  const child = random.chance(0.15) ? childModule(random, `${name}_child`, slang) : undefined;
  const inputs = [{ name: "rst", width: 1, low: 0 }, ...some(3, (i) => variable(random, `a${i}`))];
  const body = new ModuleBody(random, inputs.slice(1), [], slang);
  body.addItems(!child && random.chance(0.25) ? 2 : 1, child);
  const [inWidth, outWidth] = [sum(inputs), sum(body.observed)];
  const text = [
    ...child?.lines ?? [],
    `module ${name}(input clk, input [${inWidth - 1}:0] in, output [${outWidth - 1}:0] out);`,
    ...inputs.map((input) => `wire ${typeOf(input)} ${input.name};`),
    `assign {${inputs.map((input) => input.name).join(", ")}} = in;`,
    ...body.lines,
    `assign out = {${body.observed.map((signal) => signal.name).join(", ")}};`,
    "endmodule\n",
  ].join("\n");
  const step = () => BigInt(random.chance(0.15)) << BigInt(inWidth - 1) | random.bits(inWidth - 1);
  return { seed, name, text, inWidth, outWidth, observed: body.observed, stimulus: some(STEPS, step) };
}

function childModule(random, name, slang) {
  const [inputs, result] = [some(2, (i) => variable(random, `p${i}`)), variable(random, "result")];
  const parameter = variable(random, "P");
  const body = new ModuleBody(random, inputs, [parameter], slang);
  body.addItems(1);
  const ports = [
    ...inputs.map((input) => `input ${typeOf(input)} ${input.name}`),
    `output ${typeOf(result)} result`,
  ];
  const lines = [
    `module ${name} #(parameter ${typeOf(parameter)} P = 1) (input clk, input rst, ${ports.join(", ")});`,
    ...body.lines,
    `assign result = ${body.observed.map((signal) => signal.name).join(" + ")};`,
    "endmodule",
  ];
  return { name, lines };
}

/** Each item reads only what is declared before it, so there is no combinational loop. */
class ModuleBody {
  lines = [];
  observed = [];
  #count = 0;

  constructor(random, inputs, constants, slang) {
    this.random = random;
    this.scope = { ...NOTHING, variables: [...inputs], memories: [], functions: [], constants, slang };
    // Each `always @*` reads this input, so it is sure to run before the first step is compared.
    this.trigger = inputs[0].name;
  }

  addItems(processes, child) {
    const { random } = this;
    if (random.chance(0.25)) this.#function();
    for (let i = 0; i < processes; i++) {
      if (random.chance(0.75)) this.#clocked();
      else this.#combinational();
      if (random.chance(0.3)) this.#wire((name) => `assign ${name} = ${expression(random, this.scope, 3)};`);
      for (let count = child ? 2 : 0; count > 0; count--) this.#instance(child);
    }
  }

  #variable(stem, operator, widest) {
    return { ...variable(this.random, `${stem}${this.#count++}`, widest), operator };
  }

  #counters() {
    const names = some(2, () => `i${this.#count++}`);
    this.lines.push(`integer ${names.join(", ")};`);
    return names;
  }

  #publish(signals) {
    this.scope.variables.push(...signals);
    this.observed.push(...signals);
  }

  #wire(driver) {
    const wire = this.#variable("w");
    this.lines.push(`wire ${typeOf(wire)} ${wire.name};`, driver(wire.name));
    this.#publish([wire]);
  }

  #instance({ name }) {
    const { random, scope } = this;
    const ports = some(2, (i) => `.p${i}(${random.pick(scope.variables).name})`).join(", ");
    this.#wire((wire) =>
      `${name} #(.P(${literal(random)})) u_${wire}(.clk(clk), .rst(rst), ${ports}, .result(${wire}));`
    );
  }

  #function() {
    const { random, lines } = this;
    const [result, local] = [this.#variable("f", "="), this.#variable("l", "=")];
    const inputs = some(2, () => this.#variable("x"));
    const scope = { ...this.scope, variables: inputs, memories: [], inFunction: true };
    const first = [local, result].map(({ name }) => `${name} = ${expression(random, scope, 1)};`);
    lines.push(
      `function ${random.pick(["", "automatic "])}${typeOf(result)} ${result.name}(${
        declared("input", inputs)
      });`,
      `reg ${typeOf(local)} ${local.name};`,
    );
    const inner = {
      ...scope,
      variables: [...inputs, local],
      targets: [result, local],
      spareCounters: this.#counters(),
    };
    lines.push(...block(random, inner, 1, first), "endfunction");
    this.scope.functions.push({ name: result.name, inputs });
  }

  #task(outer) {
    const { random, lines } = this;
    const [name, inputs] = [`t${this.#count++}`, [this.#variable("x")]];
    const result = outer.targets.find(({ operator }) => operator === "=");
    const output = result && this.#variable("y");
    // read_slang stops with an internal error at an output of another width than its argument.
    if (output && outer.slang) output.width = result.width;
    const scope = { ...outer, variables: [...outer.variables, ...inputs] };
    lines.push(
      `task ${name}(${declared("input", inputs)}${output ? `, ${declared("output", [output])}` : ""});`,
    );
    const first = output ? [`${output.name} = ${expression(random, scope, 1)};`] : [];
    scope.spareCounters = this.#counters();
    lines.push(...block(random, scope, 1, first), "endtask");
    return { name, inputs, result };
  }

  #memory(operator) {
    const { random, lines } = this;
    const size = random.chance(0.1) ? random.between(7, 21) : random.between(1, 6);
    const first = random.chance(0.25) ? random.between(1, 5) : 0;
    const memory = { ...this.#variable("m", operator, 9), size, first };
    const [attribute, counter] = [random.chance(0.25) ? "(* mem2reg *) " : "", `i${this.#count++}`];
    memory.registers = attribute !== "" || operator === "=";
    lines.push(
      `${attribute}reg ${typeOf(memory)} ${memory.name} [${
        range(first, first + size - 1, random.chance(0.7))
      }];`,
      `integer ${counter};`,
      `initial for (${counter} = ${first}; ${counter} < ${first + size}; ${counter} = ${counter} + 1)`,
      `  ${memory.name}[${counter}] = ${counter} * ${random.between(0, 99)} + ${random.between(0, 99)};`,
    );
    this.observed.push(
      ...some(Math.min(size, 4), (i) => ({ name: `${memory.name}[${first + i}]`, width: memory.width })),
    );
    return memory;
  }

  #clocked() {
    const { random, lines } = this;
    const reset = random.chance(0.15);
    const registers = some(random.between(1, 2), () => this.#variable("r", "<="));
    const blocking = some(reset ? 0 : random.between(0, 1), () => this.#variable("b", "="));
    const targets = [...registers, ...blocking];
    lines.push(...targets.map((one) => `reg ${typeOf(one)} ${one.name} = ${literal(random, one.width)};`));
    const arrays = !reset && random.chance(0.35) ? [this.#memory(random.chance(0.8) ? "<=" : "=")] : [];
    this.#publish(registers);
    this.observed.push(...blocking);
    const { variables, memories } = this.scope;
    const scope = {
      ...this.scope,
      variables: [...variables, ...blocking],
      memories: [...memories, ...arrays],
      targets,
      arrays,
    };
    scope.concatenates = random.chance(0.6);
    if (random.chance(0.2)) scope.tasks = [this.#task(scope)];
    scope.spareCounters = this.#counters();
    const cleared = registers.map(({ name }) => `${name} <= ${literal(random)};`).join(" ");
    lines.push(
      reset
        ? `always @(posedge clk or posedge rst) if (rst) begin ${cleared} end else`
        : "always @(posedge clk)",
      ...block(random, scope, random.chance(0.15) ? 3 : 2),
    );
    memories.push(...arrays.filter(({ operator }) => operator === "<="));
  }

  #combinational() {
    const { random, lines } = this;
    const operator = random.chance(0.75) ? "=" : "<=";
    const targets = some(random.between(1, 2), () => this.#variable("c", operator));
    const first = targets.map(({ name }) =>
      `${name} ${operator} ${this.trigger} ^ ${expression(random, this.scope, 1)};`
    );
    lines.push(...targets.map((target) => `reg ${typeOf(target)} ${target.name};`));
    const variables = [...this.scope.variables, ...operator === "=" ? targets : []];
    const scope = {
      ...this.scope,
      variables,
      targets,
      spareCounters: this.#counters(),
      concatenates: random.chance(0.6),
    };
    lines.push("always @*", ...block(random, scope, 2, first));
    this.#publish(targets);
  }
}

function declared(direction, ports) {
  return ports.map((port) => `${direction} ${typeOf(port)} ${port.name}`).join(", ");
}
