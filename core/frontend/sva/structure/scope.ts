/** What lowering needs to know of a source: its scopes, and where its assertions and instances stand. */
import type { Token, Tokens } from "../../../verilog/tokens.ts";

/** The tokens of a source from index `from` up to, but without, `to`. */
export interface Span {
  readonly from: number;
  readonly to: number;
}

export interface Parameter {
  readonly name: string;
  readonly value: Tokens;
  readonly local: boolean;
}

export interface Formal {
  readonly name: string;
  readonly type: Tokens;
  readonly fallback?: Tokens;
}

/** A named `property`, `sequence` or `let`. */
export interface Declaration {
  readonly keyword: Token;
  readonly formals: readonly Formal[];
  readonly body: Tokens;
  readonly scope: Scope;
}

/** `module #(…) a (…), b (…);` */
export interface Instantiation extends Span {
  readonly module: string;
  /** `#(…)`, or nothing. */
  readonly overrides: Tokens;
  readonly instances: readonly { readonly name: string; readonly array: boolean; readonly tokens: Tokens }[];
  readonly scope: Scope;
}

/** An `always` or `initial` block, as a statement inside it sees it. */
export interface Procedure {
  readonly keyword: Token;
  /** What follows its `@`, without the brackets. */
  readonly event?: Tokens;
  readonly body: Tokens;
  /** The conditions under which the statement is reached. */
  readonly conditions: readonly Tokens[];
  /** The names of the blocks around the statement. */
  readonly blocks: readonly string[];
  /** A loop or a wait around the statement. */
  readonly obstacle?: Token;
  /** For each loop or wait around the statement, the parts of its header. Only `for` and `foreach` have any. */
  readonly loops?: readonly (readonly Tokens[])[];
}

/** A procedure, or another item that uses `$past`, a relative or `.triggered`. */
export interface Item extends Span {
  readonly scope: Scope;
  readonly procedure?: Pick<Procedure, "keyword" | "event"> & {
    /** The index of its statement. */
    readonly start: number;
    /** Its assignments, calls and declarations. */
    readonly others: readonly Span[];
  };
}

export interface Assertion extends Span {
  readonly label?: Token;
  readonly keyword: Token;
  /** Whether `property` or `sequence` follows the keyword. */
  readonly concurrent: boolean;
  readonly body: Tokens;
  /** The index after its closing bracket, where the action block begins. */
  readonly action: number;
  readonly scope: Scope;
  readonly procedure?: Procedure;
  /** What it is, if it stands where nothing can be checked. */
  readonly unsupported?: string;
}

export interface Bind {
  readonly keyword: Token;
  /** What stands between the keyword and the semicolon. */
  readonly tokens: Tokens;
  readonly scope: Scope;
}

/**
 * What a name stands for. A signal is `initialised` if its declaration gives it a value that it keeps until the
 * first clock edge, `reassigned` if it may lose that value earlier, and `blank` if it is declared without one.
 */
export type Meaning = "constant" | "type" | "function" | "initialised" | "reassigned" | "blank";

/** A file, a module, an interface, a package or a generate block. The outline fills it in as it reads. */
export class Scope {
  /** Where its text ends, with its closing keyword and label. */
  to = 0;
  /** Where items can be added to it. */
  end = 0;
  name?: string;
  /** A generate block of one item, without `begin`. */
  bare = false;
  /** The three parts of the header of a generate loop. */
  loop?: readonly Tokens[];
  defaultClock?: Tokens;
  defaultDisable?: Tokens;
  readonly parameters: Parameter[] = [];
  readonly names: Map<string, Meaning> = new Map();
  /** The type of each signal that is declared with the name of one. */
  readonly typeNames: Map<string, string> = new Map();
  readonly declarations: Map<string, Declaration> = new Map();
  readonly clockings: Map<string, Tokens> = new Map();
  /** The packages that it imports from. */
  readonly imports: string[] = [];
  /** Each as `package::name` or `package::*`. */
  readonly imported: Set<string> = new Set();
  /** What a package passes on, in the same form, or as `*::*`. */
  readonly exported: Set<string> = new Set();
  readonly instantiations: Instantiation[] = [];
  readonly children: Scope[] = [];

  constructor(
    readonly kind: "file" | "module" | "interface" | "package" | "block",
    readonly from: number,
    readonly parent?: Scope,
  ) {
    parent?.children.push(this);
  }

  declares(name: string): boolean {
    return this.names.has(name) || this.declarations.has(name) || this.clockings.has(name);
  }

  isSignal(name: string): boolean {
    return ["initialised", "reassigned", "blank"].includes(this.names.get(name) ?? "");
  }

  /** This scope and those around it, innermost first. */
  chain(): Scope[] {
    return [this, ...this.parent?.chain() ?? []];
  }

  /** This scope and all inside it. */
  tree(): Scope[] {
    return [this, ...this.children.flatMap((child) => child.tree())];
  }

  /** The module, interface, package or file that it belongs to. */
  unit(): Scope {
    return this.kind === "block" ? this.parent!.unit() : this;
  }
}

export interface Outline {
  readonly tokens: Tokens;
  readonly file: Scope;
  readonly assertions: readonly Assertion[];
  /** The immediate assertions in functions and tasks. */
  readonly inSubroutines: readonly Assertion[];
  readonly items: readonly Item[];
  readonly binds: readonly Bind[];
  /** Items that Yosys must not see: declarations, defaults and binds. */
  readonly consumed: readonly (Span & { readonly scope: Scope })[];
  /** The `import` and `export` items. */
  readonly imports: readonly (Span & { readonly scope: Scope })[];
  readonly defparams: readonly (Parameter & { readonly scope: Scope })[];
}

/** The sources that end up in one design, and the names that they share. */
export class Design {
  readonly modules: Map<string, Scope> = new Map();
  readonly packages: Map<string, Scope> = new Map();
  /** The names of modules that have more than one definition. */
  readonly redefined: Set<string> = new Set();
  readonly #sites = new Map<string, Instantiation[]>();

  constructor(readonly outlines: readonly Outline[]) {
    for (const scope of outlines.flatMap((outline) => outline.file.tree())) {
      if (scope.kind === "package") this.packages.set(scope.name!, scope);
      if (scope.kind === "module" || scope.kind === "interface") {
        if (this.modules.has(scope.name!)) this.redefined.add(scope.name!);
        this.modules.set(scope.name!, scope);
      }
      for (const site of scope.instantiations) this.addSite(site);
    }
  }

  addSite(site: Instantiation): void {
    if (!this.#sites.get(site.module)?.push(site)) this.#sites.set(site.module, [site]);
  }

  /** The names of every `let`. */
  letNames(): Set<string> {
    const declarations = this.outlines.flatMap(({ file }) => file.tree()).flatMap((
      scope,
    ) => [...scope.declarations]);
    return new Set(declarations.filter(([, { keyword }]) => keyword.text === "let").map(([name]) => name));
  }

  /** Every statement that instantiates the module. */
  sitesOf(module: string): readonly Instantiation[] {
    return this.#sites.get(module) ?? [];
  }

  /** The scopes in which a name used in `scope` is looked for, in order. */
  visibleFrom(scope: Scope): Scope[] {
    return [...scope.chain(), ...this.outlines.map((outline) => outline.file)]
      .flatMap((one) => [one, ...one.imports.flatMap((name) => this.packages.get(name) ?? [])]);
  }

  /** The scope that declares a name used in `scope`. */
  ownerOf(name: string, scope: Scope): Scope | undefined {
    for (const one of [...scope.chain(), ...this.outlines.map((outline) => outline.file)]) {
      if (one.declares(name)) return one;
      for (const item of one.imports.length > 0 ? [name, "*"] : []) {
        const from = one.imports.find((from) =>
          one.imported.has(`${from}::${item}`) && this.ownerIn(from, name)
        );
        if (from !== undefined) return this.ownerIn(from, name);
      }
    }
  }

  /** The package that declares `from::name`: that one, or one whose name it exports. */
  ownerIn(from: string, name: string, visited: readonly string[] = []): Scope | undefined {
    const scope = this.packages.get(from);
    if (scope?.declares(name)) return scope;
    if (!scope?.exported.size || visited.includes(from)) return undefined;
    return scope.imports
      .filter((inner) =>
        [`${inner}::${name}`, `${inner}::*`, "*::*"].some((item) => scope.exported.has(item))
      )
      .map((inner) => this.ownerIn(inner, name, [...visited, from])).find(Boolean);
  }

  /** What a name used in `scope` stands for. */
  meaningOf(name: string, scope: Scope, inPackage?: string): Meaning | undefined {
    return (inPackage ? this.ownerIn(inPackage, name) : this.ownerOf(name, scope))?.names.get(name);
  }
}
