/** The text of a generated property, with as few brackets as will do. */

const LEVELS = Object.fromEntries(
  [
    "|-> |=> #-# #=#",
    "until s_until until_with s_until_with implies",
    "iff",
    "either or",
    "both and",
    "not nexttime s_nexttime",
    "intersect",
    "within",
    "throughout",
    "##",
  ]
    .flatMap((words, at) => words.split(" ").map((word) => [word, at + 1])),
);
const GROUP_RIGHT = [1, 2, 3, 9];

function rangeText({ min, max }, both = false) {
  return min === max && !both ? `${min}` : `${min}:${max === Infinity ? "$" : max}`;
}

/** The text of a tree, in brackets if it binds less tightly than `least`. */
export function textOf(node, least = 0) {
  const { op, left, right, body, min, max } = node;
  const level = LEVELS[op] ?? 0;
  const wrap = (text, own = level) => own < least ? `(${text})` : text;
  const open = max === Infinity && min < 2 ? "*+"[min] : undefined;
  switch (op) {
    case "boolean":
      return node.text;
    case "declared":
      return textOf(body, least);
    case "weak":
    case "strong":
      return node.bare ? textOf(body, least) : `${op}(${textOf(body)})`;
    case "clocked":
      return `(@(posedge ${node.clock}) ${textOf(body)})`;
    case "assign":
      return `(${textOf(body)}, ${node.text})`;
    case "##":
      return wrap(
        `${left ? `${textOf(left, 10)} ` : ""}${
          min === max ? `##${min}` : `##[${open ?? rangeText(node)}]`
        } ${textOf(right, 11)}`,
      );
    case "*":
    case "->":
    case "=":
      return wrap(`${textOf(body, 12)} [${op === "*" && open ? open : op + rangeText(node)}]`, 11);
    case "first_match":
      return wrap(`first_match(${textOf(body)})`, 11);
    case "not":
      return wrap(`not ${textOf(body, level)}`);
    case "nexttime":
    case "s_nexttime":
      return wrap(`${op} ${min === 1 ? "" : `[${min}] `}${textOf(body, level)}`);
    case "always":
    case "s_always":
    case "eventually":
    case "s_eventually":
      return wrap(`${op} ${open === "*" ? "" : `[${rangeText(node, true)}] `}${textOf(body)}`);
    case "if":
      return wrap(`if (${node.condition.text}) ${textOf(left, 1)}${right ? ` else ${textOf(right)}` : ""}`);
    case "case":
      return wrap(
        `case ({a, b}) 0, 2'b11: ${textOf(left)}; ${body ? `default: ${textOf(body)};` : ""} 1, 4: ${
          textOf(right)
        }; endcase`,
      );
  }
  if (node.condition) return wrap(`${op} (${node.condition.text}) ${textOf(body)}`);
  const toRight = GROUP_RIGHT.includes(level);
  const word = { both: "and", either: "or" }[op] ?? op;
  return wrap(`${textOf(left, level + Number(toRight))} ${word} ${textOf(right, level + Number(!toRight))}`);
}

/** The node and all nodes inside it. */
export function nodesOf(node) {
  return [
    node,
    ...[node.left, node.right, node.body, node.condition, node.ends].filter(Boolean).flatMap(nodesOf),
  ];
}

/** A module that has the property under each directive. */
export function moduleText({ name, property, resets, kinds }) {
  const sequences = nodesOf(property).filter(({ ends }) => ends).map(({ label, ends }) =>
    `sequence ${label}; ${textOf(ends)}; endsequence`
  );
  return `module ${name}(input clk, other, rst, a, b, c); ${sequences.join(" ")}
    property p; ${property.op === "declared" ? `logic [1:0] v = ${property.text};` : ""}
      @(posedge clk) ${resets ? "disable iff (rst)" : ""} ${textOf(property)};
    endproperty
    ${kinds.map((kind) => `the_${kind}: ${kind} property (p);`).join(" ")}
  endmodule\n`;
}
