/**
 * Gate-level circuits: load them, edit them, and simulate their logic, timing and faults.
 *
 * A test vector has one value for each port, in the order of their declaration, and then one for each flip-flop
 * and latch. A response has the outputs and what the flip-flops capture, and `-` for the inputs.
 *
 * @example Load, look and edit
 * ```ts
 * import assert from "node:assert/strict";
 * import { cellCounts, logicDepth, openLibrary, parseCircuit } from "./mod.ts";
 *
 * const library = await openLibrary("nangate45");
 * const circuit = await parseCircuit(
 *   `module both(input a, b, output y);
 *      NAND2_X1 u1(.A1(a), .A2(b), .ZN(n));
 *      INV_X1 u2(.A(n), .ZN(y));
 *    endmodule`,
 *   { library },
 * );
 * assert.equal(logicDepth(circuit), 2);
 *
 * const smaller = circuit.copy();
 * for (const cell of [...smaller.cells.values()]) smaller.remove(cell);
 * const gate = smaller.addCell("u3", library.cell("AND2_X1")!);
 * smaller.connect(smaller.fork("a"), [gate, "A1"]);
 * smaller.connect(smaller.fork("b"), [gate, "A2"]);
 * smaller.connect(gate, smaller.fork("y"));
 * assert.deepEqual(cellCounts(smaller), { AND2_X1: 1 });
 * ```
 *
 * @example Logic simulation, with eight values and over several cycles
 * ```ts
 * import assert from "node:assert/strict";
 * import { LogicSimulator, parseCircuit, Vectors } from "./mod.ts";
 *
 * const gate = await parseCircuit("INPUT(a) INPUT(b) OUTPUT(y) y = AND(a, b)");
 * const responses = new LogicSimulator(gate).simulate(Vectors.from(["R1-", "RF-", "X0-"]));
 * assert.deepEqual(responses.toStrings(), ["--R", "--P", "--0"]);
 *
 * const toggle = await parseCircuit("OUTPUT(q) q = DFF(d) d = NOT(q)");
 * const afterThree = new LogicSimulator(toggle, 2).simulate(Vectors.from(["00"]), { cycles: 3 });
 * assert.equal(afterThree.get(0, 1), "1");
 * ```
 *
 * @example Timing simulation
 * ```ts
 * import assert from "node:assert/strict";
 * import { parseCircuit, parseDelays, TimingSimulator, Vectors } from "./mod.ts";
 *
 * const circuit = await parseCircuit("INPUT(a) OUTPUT(y) y = NOT(a)");
 * const delays = parseDelays(
 *   `(DELAYFILE (TIMESCALE 1ns)
 *      (CELL (CELLTYPE "NOT") (INSTANCE y) (DELAY (ABSOLUTE (IOPATH A1 Y (0.3) (0.1))))))`,
 *   circuit,
 * );
 * const result = new TimingSimulator(circuit, delays).simulate(Vectors.from(["R-", "F-"]), { time: 0.2 });
 * assert.equal(result.latestArrival, 0.3);
 * assert.deepEqual([result.at(0, 1).premature, result.at(1, 1).premature], [false, true]);
 * ```
 *
 * @example Fault coverage
 * ```ts
 * import assert from "node:assert/strict";
 * import { parseCircuit, simulateFaults, Vectors } from "./mod.ts";
 *
 * const circuit = await parseCircuit("INPUT(a) INPUT(b) OUTPUT(y) y = AND(a, b)");
 * const { undetected } = simulateFaults(circuit, Vectors.from(["11-", "01-"]));
 * assert.deepEqual(undetected, ["b stuck-at-1", "y/A2 stuck-at-1"]);
 * ```
 *
 * @example STIL patterns, as `mode pattern` replays them
 * ```ts
 * import assert from "node:assert/strict";
 * import { checkPatterns, parseCircuit, parsePatterns } from "./mod.ts";
 *
 * const circuit = await parseCircuit("INPUT(a) OUTPUT(y) y = NOT(a)");
 * const stil = "STIL 1.0; Signals { a In; y Out; } Pattern p { V { a=0; y=H; } V { a=1; y=H; } }";
 * const { patterns } = await checkPatterns(circuit, parsePatterns(stil));
 * assert.deepEqual(patterns.mismatches, [{ pattern: 1, cell: "y", expected: "1", actual: "0" }]);
 * ```
 *
 * @module
 */
export { Circuit, type Line, type Node, positionsOf } from "./graph/circuit.ts";
export {
  cellCounts,
  fanInCone,
  logicDepth,
  logicLevels,
  reverseTopologicalOrder,
  topologicalOrder,
} from "./graph/order.ts";
export { type ScanChain, scanChains } from "./graph/scan_chains.ts";
export type { CellType, Library } from "./library/cell.ts";
export { openLibrary } from "./library/open.ts";
export { type CheckOptions, checkPatterns, type PatternCheck, patternVectors } from "./pattern/check.ts";
export { type CircuitOptions, loadCircuit, parseCircuit } from "./read/load.ts";
export { type DelayOptions, type Delays, loadDelays, parseDelays } from "./read/sdf.ts";
export type { CaptureOptions } from "./sim/capture.ts";
export { type FaultCoverage, simulateFaults } from "./sim/faults.ts";
export { LogicSimulator } from "./sim/logic.ts";
export { type Capture, type TimingResult, TimingSimulator } from "./sim/timing.ts";
export { type Logic, Vectors } from "./sim/vectors.ts";
export { loadPatterns, parsePatterns, type Patterns } from "./stil/read.ts";
export type { PortDirection, Terminal } from "./graph/circuit.ts";
export type { CellClass } from "./library/cell.ts";
export type { PathStep } from "./sim/timing.ts";
