/** The format of `result.json`. The run path imports only its types, so zod stays out of start-up. */
import { z } from "zod";
import { lintFields } from "./lint.ts";
import { patternFields } from "./patterns.ts";

const count = z.number().int().nonnegative();

const status = z.enum(["PASS", "FAIL", "UNKNOWN", "TIMEOUT", "ERROR", "CANCELLED"]);

const source = z.object({
  file: z.string().describe("As Yosys read it: relative to src/ in the work directory, or absolute"),
  line: count,
  span: z.string().optional().describe("Yosys's own src attribute, with columns"),
});

const warning = z.object({
  code: z.string().describe("Stable; docs/warnings.md lists the codes"),
  message: z.string(),
  source: source.optional(),
  names: z.array(z.string()).optional().describe(
    "The properties or signals that it is about, each on its own",
  ),
});

const waived = warning.extend({
  reason: z.string().optional(),
  waiver: z.string().optional().describe("Where the waiver stands, as FILE:LINE"),
});

const property = z.object({
  name: z.string().describe("The full instance path, starting with the top module"),
  kind: z.enum(["assert", "cover", "live"]),
  status: z.enum(["PASS", "FAIL", "UNKNOWN"]).describe("A cover is PASS when reached, FAIL when not"),
  step: count.optional().describe("Where an assertion fails or a cover is reached"),
  source: source.optional(),
  sampledStep: count.optional().describe(
    "The step whose values a clocked property read, when that is not `step`",
  ),
  replayed: z.boolean().describe("The built-in simulator confirmed the witness"),
  certified: z.boolean().describe("A second solver checked the proof"),
  path: z.array(z.string()).optional().describe("The parts of the name"),
  statement: z.string().optional().describe("Its text, if it comes from a constraint file"),
  checked: z.object({ from: count, to: count }).optional().describe("The steps searched, both included"),
  method: z.string().optional().describe("How it was proved for all steps, such as 3-induction or pdr"),
  engine: z.string().optional(),
  vacuous: z.boolean().optional().describe("Whether it can never be enabled; absent when not known"),
  skipped: z.string().optional().describe("Why it was left out, by `unsupported skip` or by the mode"),
  cached: z.boolean().optional(),
  trace: z.string().optional().describe(
    "The name of the trace that fails it, reaches it or breaks its induction",
  ),
  enablingTrace: z.string().optional().describe("The name of a trace that enables it"),
  attemptStart: count.optional().describe(
    "The step in which the failing attempt of a concurrent assertion began",
  ),
  cone: z.array(z.string()).optional().describe("Dotted names of the signals that it reads, nearest first"),
});

const cause = z.object({
  kind: z.enum(["uninitialised", "x-value", "undriven", "past-before-reset", "anyconst"]),
  signal: z.string(),
  value: z.string().optional().describe("Decimal"),
  step: count.optional(),
  source: source.optional(),
});

const trace = z.object({
  name: z.string().describe("Its path in the work directory without an extension, such as engine_0/trace"),
  kind: z.enum(["counterexample", "cover", "induction", "example", "enabling"]),
  steps: count,
  step: count.optional().describe("The step of interest"),
  loopStart: count.optional().describe("A lasso: the step that follows the last one"),
  properties: z.array(z.string()),
  files: z.record(z.string(), z.string())
    .describe("Paths in the work directory by format: wave (JSON), vcd, fst, yw, smtc, testbench"),
  replayed: z.boolean(),
  prints: z.array(z.object({ step: count, text: z.string() })).optional().describe("$display output"),
  restsOn: z.array(cause).optional(),
  inputsThatMatter: z.array(z.string()).optional().describe("Every other input was set to zero"),
  crossChecks: z.array(z.object({ simulator: z.string(), agrees: z.boolean().optional(), note: z.string() }))
    .optional(),
  notes: z.array(z.string()).optional(),
});

const engineRun = z.object({
  name: z.string().describe("What ran, such as abc bmc3"),
  index: count.optional().describe("The [engines] line that it ran for"),
  question: z.string().describe("What it was asked, such as base case or induction"),
  start: z.number().describe("Seconds after the task's start"),
  seconds: z.number(),
  outcome: z.string(),
});

const mutant = z.object({
  description: z.string(),
  outcome: z.enum(["killed", "survived", "equivalent", "undecided"]),
  source: source.optional(),
  killedBy: z.string().optional(),
});

const helperInvariant = z.object({
  module: z.string().describe("The module in which the assertion belongs"),
  assertion: z.string().describe("SystemVerilog, ready to paste"),
  hierarchical: z.boolean().describe("It names signals of other modules, which Yosys's own reader cannot"),
});

const share = z.object({ compared: count, of: count });

const sourceReading = z.object({
  outcome: z.enum(["agrees", "disagrees", "not checked"]),
  note: z.string().describe("The outcome in a sentence, with the reason if the reading was not checked"),
  first: z.string().optional().describe("The front end whose reading the verdict is about"),
  second: z.string().optional().describe("The front end that read the source again"),
  signals: count.optional().describe("How many named signals had a known value in both readings"),
  signalsOfProperties: share.optional().describe("The computed signals that some property depends on"),
  notCompared: z.array(z.string()).optional().describe("The first 50 of those that were not compared"),
  properties: share.optional().describe("The assertions, assumptions and covers themselves"),
  runs: count.optional(),
  steps: count.optional().describe("Of all runs together"),
  difference: z.object({ signal: z.string(), step: count, source: source.optional() }).optional(),
});

export const taskResultSchema = z.object({
  schema: z.literal(1),
  task: z.string().describe('"" when the file has no [tasks] section'),
  file: z.string().describe("The task file, as it was named"),
  tags: z.array(z.string()),
  mode: z.string(),
  status,
  expect: z.array(status),
  exitCode: count,
  cached: z.boolean(),
  error: z.string().optional().describe("Why the status is ERROR"),
  warnings: z.array(warning),
  waived: z.array(waived).optional().describe("Warnings that were waived"),
  notes: z.array(z.string()).describe(
    "Further facts about the verdict that are not warnings, one sentence each",
  ),
  depth: count.optional(),
  properties: z.array(property),
  traces: z.array(trace),
  engines: z.array(engineRun),
  tools: z.record(z.string(), z.string()).describe("The version of each program that ran"),
  sources: z.record(z.string(), z.object({ path: z.string(), lineOffset: count }))
    .describe(
      "For each name in src/, the user's file and what to add to a line number to get its line there",
    ),
  command: z.string().describe("Reproduces this task"),
  startedAt: z.string().describe("ISO 8601"),
  seconds: z.number(),
  host: z.string(),
  certificate: z.string().optional().describe("Its folder in the work directory"),
  sourceReading: sourceReading.optional().describe(
    "Whether a second front end confirmed how the source was read",
  ),
  helperInvariants: z.array(helperInvariant).optional().describe(
    "Proved assertions with which the task's induction closes",
  ),
  mutation: z.object({ seed: z.number(), mutants: z.array(mutant) }).optional(),
  ...patternFields,
  ...lintFields,
});

/**
 * What the schemas above accept. The library's types come from here, so that zod is no part of its interface.
 * @internal
 */
interface Checked {
  status: z.infer<typeof status>;
  source: z.infer<typeof source>;
  warning: z.infer<typeof warning>;
  property: z.infer<typeof property>;
  trace: z.infer<typeof trace>;
  taskResult: z.infer<typeof taskResultSchema>;
}

/** What a task came to, in SBY's words. */
export type Status = Checked["status"];
/** A place in a source file. */
export type Source = Readonly<Checked["source"]>;
/** A reason why a status may be wrong or may mean less than it seems to. It has a stable code. */
export type Warning = Readonly<Checked["warning"]>;
/** What became of one assertion, cover or liveness property. */
export type PropertyResult = Readonly<Checked["property"]>;
export type Cause = Readonly<z.infer<typeof cause>>;
/** A run of the design that a task wrote out. */
export type TraceResult = Readonly<Checked["trace"]>;
/** What a second reading of the source came to. */
export type SourceReading = Readonly<z.infer<typeof sourceReading>>;
export type EngineRun = Readonly<z.infer<typeof engineRun>>;
export type HelperInvariant = Readonly<z.infer<typeof helperInvariant>>;
export type Mutant = Readonly<z.infer<typeof mutant>>;
/** All that is known of a finished task: the content of `result.json`. */
export type TaskResult = Readonly<Checked["taskResult"]>;
