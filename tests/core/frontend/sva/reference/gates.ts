/** Runs the checkers in a module of Yosys's JSON after `techmap`, for every value of what the solver picks. */

const GATES = {
  $_NOT_: (a) => ~a,
  $_BUF_: (a) => a,
  $_AND_: (a, b) => a & b,
  $_OR_: (a, b) => a | b,
  $_XOR_: (a, b) => a ^ b,
  $_XNOR_: (a, b) => ~(a ^ b),
  $_MUX_: (a, b, select) => (a & ~select) | (b & select),
};

/** A word holds 32 picks, one in each bit. These are the values of the five lowest picked bits in it. */
const LANES = [0xaaaaaaaa, 0xcccccccc, 0xf0f0f0f0, 0xff00ff00, 0xffff0000].map((word) => word | 0);
const [ZERO, ONE] = [0, 1];

/** Every pick is tried in every state, so a checker that takes more tries than this is given up. */
const MOST_TRIED = 30_000;
export class TooManyPicks extends Error {}

/** The model fills these in. Here a history starts at 0, and counts as x unless an assumption reads its value. */
function placeholders({ netnames }) {
  return Object.entries(netnames).flatMap(([name, { bits }]) => {
    if (!/sva__(past|edge)\w+_(start|declared|unknown)$/.test(name)) return [];
    return bits.map((
      bit,
    ) => [bit, name.endsWith("_unknown") && !/assume.*sva__past/.test(name) ? ONE : ZERO]);
  });
}

/** The logic behind some bits of a module, as a machine whose state is the text of its registers' bits. */
export class Machine {
  #slots;
  #size = 2;
  #gates = [];
  #steps = new Map();
  #inputs = [];
  #registers = [];
  /** The bits that the solver picks in each step. */
  picks = [];

  constructor(module, bits) {
    this.module = module;
    this.#slots = new Map([["0", ZERO], ["x", ZERO], ["1", ONE], ...placeholders(module)]);
    const cells = Object.values(module.cells);
    this.drivers = new Map(
      cells.flatMap((cell) => (cell.connections.Y ?? cell.connections.Q ?? []).map((bit) => [bit, cell])),
    );
    this.outputs = bits.map((bit) => this.#slot(bit));
    for (const register of this.#registers) register.next = this.#slot(register.from);
    const high = new Set(
      Object.values(module.netnames).flatMap(({ bits, attributes: { init } }) =>
        bits.filter((_, at) => init?.at(-1 - at) === "1")
      ),
    );
    this.initial = this.#registers.map(({ bit }) => Number(high.has(bit))).join("");
    this.values = new Int32Array(this.#size).fill(-1, ONE, ONE + 1);
  }

  /** Each different `[next state, outputs]` that some pick gives. The outputs are a text of bits too. */
  step(state, inputs) {
    const key = this.#inputs.reduce((text, { name }) => text + inputs[name], state);
    if (!this.#steps.has(key)) this.#steps.set(key, this.#evaluate(state, inputs));
    return this.#steps.get(key);
  }

  #evaluate(state, inputs) {
    if ((this.#steps.size + 1) * 2 ** this.picks.length > MOST_TRIED) throw new TooManyPicks();
    const { values } = this;
    this.#registers.forEach(({ slot }, at) => values[slot] = -Number(state[at]));
    for (const { slot, name } of this.#inputs) values[slot] = -inputs[name];
    const [count, results] = [2 ** this.picks.length, new Map()];
    for (let base = 0; base < count; base += 32) {
      this.picks.forEach((slot, at) => values[slot] = LANES[at] ?? -((base >> at) & 1));
      for (const [slot, gate, a, b, select] of this.#gates) {
        values[slot] = gate(values[a], values[b], values[select]);
      }
      for (let lane = 0; lane < Math.min(count, 32); lane++) {
        let [next, outputs] = ["", ""];
        for (const register of this.#registers) next += (values[register.next] >>> lane) & 1;
        for (const slot of this.outputs) outputs += (values[slot] >>> lane) & 1;
        results.set(next + outputs, [next, outputs]);
      }
    }
    return [...results.values()];
  }

  #slot(bit) {
    if (!this.#slots.has(bit)) this.#slots.set(bit, this.#add(bit));
    return this.#slots.get(bit);
  }

  #add(bit) {
    const cell = this.drivers.get(bit);
    if (cell?.type in GATES) return this.#gate(cell);
    const slot = this.#size++;
    if (!cell) {
      const [name] = Object.entries(this.module.ports).find(([, { bits }]) => bits[0] === bit);
      this.#inputs.push({ slot, name });
    } else if (cell.type === "$anyseq") this.picks.push(slot);
    else if (/^\$_(?:DFF_P|FF)_$/.test(cell.type)) {
      this.#registers.push({ slot, bit, from: cell.connections.D[0] });
    } else throw new Error(`unknown cell ${cell.type}`);
    return slot;
  }

  /** A constant that decides a gate keeps the other input, which may be a pick, out of the machine. */
  #gate({ type, connections: { A, B = ["0"], S = ["0"] } }) {
    const deciding = { $_AND_: ZERO, $_OR_: ONE }[type];
    const b = this.#slot(B[0]);
    if (b === deciding) return b;
    const [a, select] = [this.#slot(A[0]), this.#slot(S[0])];
    if (Math.max(a, b, select) <= ONE) return GATES[type](-a, -b, -select) & 1;
    this.#gates.push([this.#size, GATES[type], a, b, select]);
    return this.#size++;
  }
}

/** The property cells of one directive, and a machine whose outputs are their enables and conditions. */
export function directiveOf(module, label, moreBits = []) {
  const cells = Object.entries(module.cells).filter(([name]) =>
    new RegExp(`^${label}(?:_safety|_fairness)?$`).test(name)
  )
    .map(([, cell]) => ({
      kind: cell.parameters.FLAVOR ?? cell.type.slice(1),
      pins: [cell.connections.EN[0], cell.connections.A[0]],
    }));
  /** Whether a cell of this kind has these values on its enable and its condition. */
  const shows = (outputs, kind, pins) =>
    cells.some((cell, at) => cell.kind === kind && outputs.startsWith(pins, 2 * at));
  return { cells, shows, machine: new Machine(module, [...cells.flatMap(({ pins }) => pins), ...moreBits]) };
}
