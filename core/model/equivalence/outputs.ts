import type { Source } from "../../result/result.ts";
import { LOW } from "../netlist/flatten.ts";
import { sourceOf } from "../netlist/sources.ts";
import type { Wire } from "../model.ts";
import type { Term } from "../terms/term.ts";
import type { Terms } from "../terms/terms.ts";
import type { DesignPair, LoweredSide } from "./pair.ts";

/** What one design shows on an output or inout port. */
export interface Output {
  readonly value: Term;
  /** The bits that it does not drive. */
  readonly floats: Term;
  readonly source?: Source;
}

/** By name below the top module. */
export function outputsOf(side: LoweredSide, observed: DesignPair["observed"]): Map<string, Output> {
  const { model, design: { instances: [top] }, word } = side;
  const outputs = new Map([...side.floats].map(([name, floats]): [string, Output] => {
    const { bits, attributes } = top.module.netnames[name];
    const place = sourceOf(attributes);
    const source = place && { file: place.file, line: place.line };
    return [name, { value: word(top.nets(bits)), floats: word(floats), source }];
  }));
  const inner = observed === "all outputs"
    ? model.wires().filter(({ kind, path }) => kind === "output" && path.length > 2)
    : [];
  for (const { path, term, source } of inner) {
    outputs.set(path.slice(1).join("."), {
      value: term,
      floats: model.terms.constant(0n, term.width),
      source,
    });
  }
  return outputs;
}

/** For traces: a wire beside each tri-state port that shows which of its bits float. */
export function floatingWires({ model, floats, word }: LoweredSide): Wire[] {
  return [...floats].filter(([, nets]) => nets.some((net) => net !== LOW))
    .map(([name, nets]) => ({
      path: [model.top, `${name}$floats`],
      term: word(nets),
      kind: "wire",
      signed: false,
    }));
}

/** The bits of an output about which gold says anything, and those of them in which gate differs. */
export function compare(
  t: Terms,
  gold: Output,
  gate: Output,
  unknown: (term: Term) => Term,
): { compared: Term; differing: Term } {
  const [valueKnown, floatsKnown] = [gold.value, gold.floats].map((term) => t.not(unknown(term)));
  const mustFloat = t.and(floatsKnown, gold.floats);
  const mustDrive = t.and(t.and(floatsKnown, valueKnown), t.not(gold.floats));
  const wrongValue = t.and(valueKnown, t.binary("xor", gold.value, gate.value));
  const wrongEnable = t.or(t.and(mustFloat, t.not(gate.floats)), t.and(mustDrive, gate.floats));
  return { compared: t.or(valueKnown, mustFloat), differing: t.or(wrongValue, wrongEnable) };
}
