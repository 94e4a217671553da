import { InputError } from "../../files/error.ts";
import { readText } from "../../files/text.ts";
import { forEachReference } from "./expressions.ts";
import {
  parseExpression,
  parseOperand,
  parseRange,
  type Scope,
  SYNTHESISE_FIRST,
} from "./parse_expression.ts";
import { parseHeaderParameters, parseVerbatim, skipToken } from "./parse_verbatim.ts";
import { preprocess } from "./preprocess.ts";
import { Scanner } from "./scanner.ts";
import type {
  Assignment,
  Connection,
  Direction,
  Expression,
  Instance,
  Module,
  Net,
  Netlist,
  Port,
  Verbatim,
} from "./syntax.ts";
import { NET_TYPES, PRIMITIVES, STRENGTHS } from "../../verilog/words.ts";

type Attributes = readonly string[] | undefined;

/** A module while it is read. */
interface OpenModule extends Scope {
  readonly nets: Map<string, Net>;
  readonly ports: Port[];
  readonly assignments: Assignment[];
  readonly instances: Instance[];
  readonly verbatim: Verbatim[];
  /** The names that a declaration has given a type. */
  readonly typed: Set<string>;
}

/** What the names of one declaration share. */
type Heading = Pick<Net, "direction" | "range" | "signed" | "attributes"> & { readonly type?: string };

const NOT_STRUCTURAL = new Set(["generate", "genvar", "for", "if", "case", "begin", "typedef", "import"]);

/** Reads a netlist file, gzipped or not. */
export async function readVerilog(path: string, shownAs: string = path): Promise<Netlist> {
  return parseVerilog(await readText(path), shownAs);
}

/** Parses structural Verilog. Any fault in the text is an `InputError` with its line. */
export function parseVerilog(text: string, file: string): Netlist {
  const scanner = new Scanner(preprocess(text, file), file);
  const preamble = scanner.source.slice(0, scanner.start).trim();
  const modules = new Map<string, Module>();
  const parametric = new Set<string>();
  for (;;) {
    const directives: string[] = [];
    for (; scanner.kind === "directive" || scanner.is(";"); scanner.next()) {
      if (scanner.kind === "directive") directives.push(scanner.text);
    }
    if (scanner.kind === "end") break;
    const module = parseModule(scanner, directives, parametric);
    const earlier = modules.get(module.name);
    if (earlier) {
      throw scanner.error(`module ${module.name} is already defined on line ${earlier.line}`, module.line);
    }
    modules.set(module.name, module);
  }
  if (modules.size === 0) throw new InputError("holds no Verilog module", { file });
  if (parametric.size > 0) {
    for (const module of modules.values()) refuseOverrides(module, parametric, scanner);
  }
  return { file, preamble, modules: [...modules.values()] };
}

/** Parameters were replaced by their defaults, which is only right while nothing overrides them. */
function refuseOverrides(module: Module, parametric: ReadonlySet<string>, scanner: Scanner): void {
  const defparams = module.verbatim.filter((item) => item.keyword === "defparam");
  for (const { type, name, parameters, line } of module.instances) {
    if (parametric.has(type) && (parameters || defparams.some((item) => item.words.has(name)))) {
      throw scanner.error(
        `${name} sets parameters that the structure of ${type} depends on`,
        line,
        SYNTHESISE_FIRST,
      );
    }
  }
}

function parseModule(scanner: Scanner, directives: string[], parametric: Set<string>): Module {
  const attributes = parseAttributes(scanner);
  const line = scanner.line;
  if (!scanner.accept("module") && !scanner.accept("macromodule")) {
    const hint = scanner.is("primitive")
      ? "Leave cell models out of the netlist, and name their library."
      : "";
    throw scanner.unexpected('"module"', hint);
  }
  const name = scanner.name("the module's name");
  const current: OpenModule = {
    scanner,
    nets: new Map(),
    parameters: new Map(),
    parametric: false,
    ports: [],
    assignments: [],
    instances: [],
    verbatim: [],
    typed: new Set(),
  };
  if (scanner.accept("#")) current.verbatim.push(...parseHeaderParameters(current));
  if (scanner.accept("(")) parsePorts(current);
  scanner.expect(";");
  while (!scanner.accept("endmodule")) {
    if (scanner.kind === "end" || scanner.is("module")) {
      throw scanner.error(`module ${name} has no endmodule`, line);
    }
    parseItem(current);
  }
  if (scanner.accept(":")) scanner.name("the module's name");
  checkPorts(current);
  if (current.parametric) parametric.add(name);
  const { ports, nets, assignments, instances, verbatim } = current;
  return {
    name,
    ports,
    nets,
    assignments,
    instances,
    verbatim,
    attributes,
    directives,
    file: scanner.file,
    line,
  };
}

function parseAttributes(scanner: Scanner): Attributes {
  if (scanner.kind !== "attribute") return undefined;
  const attributes: string[] = [];
  for (; scanner.kind === "attribute"; scanner.next()) attributes.push(scanner.text);
  return attributes;
}

function atDirection(scanner: Scanner): boolean {
  return scanner.is("input") || scanner.is("output") || scanner.is("inout");
}

function parsePorts(current: OpenModule): void {
  const { scanner, ports } = current;
  if (scanner.accept(")")) return;
  let heading: Heading | undefined;
  do {
    const attributes = parseAttributes(scanner);
    if (atDirection(scanner)) heading = parseHeading(current, attributes);
    const line = scanner.line;
    if (heading) ports.push({ name: parseDeclared(current, heading), line });
    else if (scanner.accept(".")) {
      const name = scanner.name("the name of a port");
      scanner.expect("(");
      const expression: Expression = scanner.is(")") ? { kind: "concat", parts: [] } : parseTarget(current);
      scanner.expect(")");
      ports.push({ name, expression, line });
    } else ports.push({ name: scanner.name("the name of a port"), line });
  } while (scanner.accept(","));
  if (!scanner.accept(")")) throw scanner.unexpected('"," or ")"');
}

function checkPorts({ scanner, ports, nets }: OpenModule): void {
  const [names, inner] = [new Set<string>(), new Set<string>()];
  for (const { name, expression, line } of ports) {
    if (names.has(name)) throw scanner.error(`the port ${name} is listed twice`, line);
    names.add(name);
    forEachReference(expression ?? { kind: "net", name, line }, (reference) => {
      if (nets.get(reference.name)?.direction) return void inner.add(reference.name);
      throw scanner.error(`the port ${reference.name} is not declared as input, output or inout`, line);
    });
  }
  for (const { name, direction, line } of nets.values()) {
    if (direction && !inner.has(name)) {
      throw scanner.error(`${direction} ${name} is not in the port list`, line);
    }
  }
}

function parseItem(current: OpenModule): void {
  const { scanner } = current;
  const attributes = parseAttributes(scanner);
  if (scanner.kind === "directive" || scanner.is(";")) return scanner.next();
  if (scanner.kind === "word" && scanner.text.charCodeAt(0) >= 97) {
    if (scanner.accept("assign")) return parseAssignments(current, attributes);
    if (atDirection(scanner) || NET_TYPES.has(scanner.text)) {
      const heading = parseHeading(current, attributes);
      do parseDeclared(current, heading); while (scanner.accept(","));
      return endList(scanner);
    }
    const verbatim = parseVerbatim(current);
    if (verbatim) return void current.verbatim.push(verbatim);
    if (NOT_STRUCTURAL.has(scanner.text)) {
      throw scanner.error(`"${scanner.text}" is not structural Verilog`, scanner.line, SYNTHESISE_FIRST);
    }
  }
  parseInstances(current, attributes);
}

function endList(scanner: Scanner): void {
  if (!scanner.accept(";")) throw scanner.unexpected('"," or ";"');
}

function parseHeading(current: OpenModule, attributes: Attributes): Heading {
  const { scanner } = current;
  const direction = atDirection(scanner) ? scanner.name("a direction") as Direction : undefined;
  const type = scanner.kind === "word" && NET_TYPES.has(scanner.text) ? scanner.name("a type") : undefined;
  if (type === "wire") scanner.accept("logic");
  if (!scanner.accept("scalared")) scanner.accept("vectored");
  const signed = scanner.accept("signed");
  return { direction, type, signed, range: parseRange(current), attributes };
}

function parseDeclared(current: OpenModule, heading: Heading): string {
  const { scanner, nets, typed } = current;
  const line = scanner.line;
  if (atDirection(scanner) || scanner.is("wire")) throw scanner.unexpected("the name of a net");
  const name = scanner.name("the name of a net");
  const array = parseRange(current);
  if (array && (heading.range || heading.direction || heading.signed || scanner.is("["))) {
    throw scanner.error(`${name} is a memory`, line, SYNTHESISE_FIRST);
  }
  const earlier = nets.get(name);
  const range = heading.range ?? array;
  if (earlier && ((heading.direction && earlier.direction) || (heading.type && typed.has(name)))) {
    throw scanner.error(`${name} is already declared on line ${earlier.line}`, line);
  }
  if (range && earlier?.range && (range.left !== earlier.range.left || range.right !== earlier.range.right)) {
    throw scanner.error(`${name} has another range on line ${earlier.line}`, line);
  }
  if (heading.type) typed.add(name);
  const type = heading.type ?? earlier?.type ?? "wire";
  const value = scanner.accept("=") ? parseExpression(current) : undefined;
  const holdsState = type === "reg" || type === "logic";
  if (value && !holdsState) current.assignments.push({ target: { kind: "net", name, line }, value, line });
  nets.set(name, {
    name,
    direction: heading.direction ?? earlier?.direction,
    type,
    range: range ?? earlier?.range,
    signed: heading.signed || earlier?.signed,
    initial: holdsState ? value ?? earlier?.initial : undefined,
    attributes: earlier?.attributes ?? heading.attributes,
    line: earlier?.line ?? line,
  });
  return name;
}

function parseTarget(current: OpenModule): Expression {
  const line = current.scanner.line;
  const isNets = (part: Expression): boolean =>
    part.kind === "concat"
      ? part.repeat === undefined && part.parts.every(isNets)
      : part.kind === "net" || part.kind === "select";
  const target = parseOperand(current);
  if (!isNets(target)) {
    throw current.scanner.error("only nets, and concatenations of nets, can stand here", line);
  }
  return target;
}

/** A drive strength, then a delay or parameters, as written. */
function parseTiming(scanner: Scanner): string | undefined {
  if (scanner.kind !== "symbol") return undefined;
  const { start, line } = scanner;
  if (scanner.accept("(")) {
    const isStrength = STRENGTHS.has(scanner.text);
    scanner.rewind(start, line);
    if (isStrength) skipToken(scanner, ")");
  }
  if (scanner.accept("#")) skipToken(scanner, ")");
  return scanner.start > start ? scanner.since(start) : undefined;
}

function parseAssignments(current: OpenModule, attributes: Attributes): void {
  const { scanner } = current;
  const timing = parseTiming(scanner);
  do {
    const line = scanner.line;
    const target = parseTarget(current);
    scanner.expect("=");
    current.assignments.push({ target, value: parseExpression(current), timing, attributes, line });
  } while (scanner.accept(","));
  endList(scanner);
}

function parseInstances(current: OpenModule, attributes: Attributes): void {
  const { scanner } = current;
  let line = scanner.line;
  const primitive = scanner.kind === "word" && scanner.text.charCodeAt(0) >= 97 &&
    PRIMITIVES.has(scanner.text);
  const type = scanner.name("a declaration, an assignment or an instance");
  const parameters = parseTiming(scanner);
  for (;; line = scanner.line) {
    const name = primitive && scanner.is("(") ? "" : scanner.name(`a name for this instance of ${type}`);
    const range = parseRange(current);
    scanner.expect("(");
    const connections = parseConnections(current);
    if (primitive && (connections.length === 0 || connections.some(({ port, value }) => port || !value))) {
      throw scanner.error(
        `the primitive ${type} takes its connections by position, with none left open`,
        line,
      );
    }
    current.instances.push({ type, primitive, name, range, parameters, connections, attributes, line });
    if (!scanner.accept(",")) return endList(scanner);
  }
}

function parseConnections(current: OpenModule): Connection[] {
  const { scanner } = current;
  const connections: Connection[] = [];
  if (scanner.accept(")")) return connections;
  parseAttributes(scanner);
  const named = scanner.is(".");
  do {
    parseAttributes(scanner);
    if (named !== scanner.accept(".")) {
      throw named && scanner.is(")")
        ? scanner.unexpected("a connection after the comma")
        : scanner.error("connections by name and by position cannot be mixed");
    }
    if (!named) {
      const open = scanner.is(",") || scanner.is(")");
      connections.push({ port: undefined, value: open ? undefined : parseExpression(current) });
      continue;
    }
    const line = scanner.line;
    const port = scanner.name("the name of a port");
    if (scanner.accept("(")) {
      connections.push({ port, value: scanner.is(")") ? undefined : parseExpression(current) });
      scanner.expect(")");
    } else connections.push({ port, value: { kind: "net", name: port, line } });
  } while (scanner.accept(","));
  if (!scanner.accept(")")) throw scanner.unexpected('"," or ")"');
  return connections;
}
