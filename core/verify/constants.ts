/**
 * Distinguishes properties that are constant as written from real checks that fold to a constant in this
 * design.
 */
import { spansOf } from "../frontend/yosys/spans.ts";
import { type SourceLines, sourceLines } from "../frontend/source_lines.ts";
import { firing, type Model, type Property } from "../model/model.ts";
import { walk } from "../model/terms/cone.ts";
import type { Term } from "../model/terms/term.ts";
import { valueAsWritten } from "../verilog/conditions.ts";
import type { CheckContext } from "./context.ts";

/**
 * The properties that would be constant in any design, such as `assert (1)`. A property that is constant only
 * because of how this design is wired is a real check, since a change to the design can break it.
 */
export function constantAsWritten({ job, model }: CheckContext, properties: readonly Property[]): Property[] {
  const { terms: t } = model;
  const folded = properties.filter((property) =>
    property.kind === "cover"
      ? firing(t, property).op === "const"
      : property.enable !== t.false && foldsTo(model, property, t.true)
  );
  const linesOf = sourceLines(job.workdir);
  return folded.filter((property) => writtenValue(property, linesOf) !== undefined);
}

function writtenValue({ source }: Property, linesOf: SourceLines): boolean | undefined {
  if (!source) return undefined;
  const [span] = spansOf(source.span);
  const place = { line: source.line, column: span?.line === source.line ? span.column : 1 };
  return valueAsWritten(linesOf(source.file) ?? [], place);
}

/**
 * Whether an assertion fails whenever it is enabled, as `default: assert (0)` does. Such an assertion says that its
 * branch is unreachable, so never being enabled is what it checks.
 */
export function claimsUnreachable(model: Model, property: Property, linesOf: SourceLines): boolean {
  const { terms: t } = model;
  const [enable, condition] = [property.enable, property.condition].map((term) => sampled(model, term));
  return foldsTo(model, property, t.false) || (enable !== t.false && condition === t.not(enable)) ||
    writtenValue(property, linesOf) === false;
}

/**
 * Whether a property's condition folds to `constant`. Older versions of Yosys make a condition x wherever its
 * statement is not reached, so x values are replaced by `constant` first.
 */
function foldsTo(model: Model, { condition }: Property, constant: Term): boolean {
  const { terms: t, origins } = model;
  const root = sampled(model, condition);
  const folded = new Map<Term, Term>();
  const operands = (term: Term) => /^(and|or|not|ite)$/.test(term.op) ? term.args : [];
  walk(root, operands, (term) => folded.has(term), (term) => {
    if (term.op === "input") folded.set(term, origins.get(term)?.kind === "x-value" ? constant : term);
    else if (term.op === "register" || operands(term).length === 0) folded.set(term, term);
    else folded.set(term, t.rebuild(term, term.args.map((arg) => folded.get(arg)!)));
  });
  return folded.get(root) === constant;
}

/**
 * A clocked statement reads its operands through registers that Yosys adds. This returns the input of such a
 * register.
 */
function sampled({ origins }: Model, term: Term): Term {
  const added = term.op === "register" && origins.get(term)?.chunks().every(({ hidden }) => hidden);
  return added ? term.next : term;
}
