/** A concurrent assertion in a procedural `for` loop with constant bounds is checked as in a generate loop. */
import { type Assertion, type Design, Scope } from "../structure/scope.ts";
import { blockingTargets, loopVariable } from "../structure/statements.ts";
import { find, lexAt, skip, textOf, type Token, type Tokens } from "../../../verilog/tokens.ts";

const SIZE_QUERY = /^\$(?:bits|size|low|high|left|right)$/;

export interface Unrolled {
  /** The assertion as it stands in the generate loops. */
  readonly assertion: Assertion;
  /** Puts its checker into those loops. */
  wrap(checker: Tokens): Tokens;
}

/** An assertion that is in no loop, or in one that may run in another way, stays as it is. */
export function inGenerateLoops(assertion: Assertion, label: Token, design: Design): Unrolled {
  const { procedure, scope } = assertion;
  const loops = procedure?.loops ?? [];
  const body = loops.length > 0 ? withoutLoopHeaders(procedure!.body) : [];
  const variables = loops.map((header) => loopVariable(header)?.text);
  const varies = ({ text }: Token, at: number, header: Tokens) =>
    !SIZE_QUERY.test(header[at - 2]?.text ?? "") && !variables.includes(text) &&
    design.ownerOf(text, scope)?.isSignal(text);
  const regular = loops.length > 0 &&
    loops.every((header) => header.length === 3 && find(header[0], ",") < 0) &&
    !loops.flat(2).some(varies) &&
    !body.some(({ text }, at) => /^(?:break|continue|disable)$/.test(text) && body[at + 1]?.text !== "iff") &&
    ![undefined, ...blockingTargets(body)].some((name) => variables.includes(name));
  if (!regular) return { assertion, wrap: (checker) => checker };

  let inner = scope;
  const heads = loops.map((header, at) => {
    inner = new Scope("block", assertion.from, inner);
    inner.loop = header;
    inner.names.set(variables[at]!, "constant");
    const [start, test, step] = [header[0].slice(find(header[0], "=") - 1), header[1], header[2]].map(textOf);
    return `for (genvar ${start}; ${test}; ${step}) begin : ${
      at === 0 ? `${label.text}_for` : `for_${variables[at]}`
    } `;
  });
  return {
    assertion: { ...assertion, scope: inner, procedure: { ...procedure!, body, obstacle: undefined } },
    wrap: (
      checker,
    ) => [...lexAt(heads.join(""), label), ...checker, ...lexAt("end ".repeat(heads.length), label)],
  };
}

function withoutLoopHeaders(body: Tokens): Token[] {
  const output: Token[] = [];
  for (let at = 0; at < body.length; at = body[at].text === "for" ? skip(body, at + 1) : at + 1) {
    output.push(body[at]);
  }
  return output;
}
