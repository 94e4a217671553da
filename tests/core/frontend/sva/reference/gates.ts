/** Simulates a module of Yosys's JSON after `simplemap`, on up to 32 traces at once: one in each bit of a word. */

const GATES = {
  $_NOT_: (a) => ~a,
  $_AND_: (a, b) => a & b,
  $_OR_: (a, b) => a | b,
  $_XOR_: (a, b) => a ^ b,
  $_XNOR_: (a, b) => ~(a ^ b),
  $_MUX_: (a, b, select) => (a & ~select) | (b & select),
};

/** The model fills these in. Here a history starts at 0, and counts as x unless an assumption reads its value. */
function placeholderValues({ netnames }) {
  return Object.entries(netnames).flatMap(([name, { bits }]) => {
    if (!/sva__(past|edge)\w+_(start|declared|unknown)$/.test(name)) return [];
    const isX = name.endsWith("_unknown") && !/assume.*sva__past/.test(name);
    return bits.map((bit) => [bit, isX ? -1 : 0]);
  });
}

/** For each step, a function from a bit of the netlist to its values. Registers start at their `init`, or 0. */
export function simulate(module, traces) {
  const cells = Object.values(module.cells);
  const drivers = new Map(
    cells.filter((cell) => cell.connections.Y).map((cell) => [cell.connections.Y[0], cell]),
  );
  const registers = cells.filter((cell) => cell.type === "$_DFF_P_").map((cell) => cell.connections);
  let state = new Map(registers.map(({ Q }) => [Q[0], 0]));
  for (const { bits, attributes: { init } } of Object.values(module.netnames)) {
    bits.forEach((bit, at) => init?.at(-1 - at) === "1" && state.set(bit, -1));
  }
  const placeholders = placeholderValues(module);
  return traces[0].map((_, step) => {
    const values = new Map([...state, ...placeholders, ["0", 0], ["x", 0], ["1", -1]]);
    for (const [name, { bits }] of Object.entries(module.ports)) {
      values.set(bits[0], traces.reduce((word, trace, lane) => word | (trace[step][name] << lane), 0));
    }
    const value = (bit) => {
      if (!values.has(bit)) {
        const { type, connections: { A, B, S } } = drivers.get(bit);
        values.set(bit, GATES[type](value(A[0]), B && value(B[0]), S && value(S[0])));
      }
      return values.get(bit);
    };
    state = new Map(registers.map(({ D, Q }) => [Q[0], value(D[0])]));
    return value;
  });
}
