/**
 * Carries out `bind` by adding the instance to its target's text. To bind into one instance only, the modules
 * on the way to it are copied, so that the instance paths stay as they are.
 */
import { InputError } from "../../../files/error.ts";
import { didYouMean } from "../../../files/suggest.ts";
import { refuseHierarchicalNames } from "./names.ts";
import { instantiationOf } from "./outline.ts";
import type { Bind, Design, Instantiation, Scope } from "./scope.ts";
import {
  find,
  isName,
  lexAt,
  refusal,
  skip,
  split,
  textOf,
  type Token,
  type Tokens,
  unsupported,
} from "../../../verilog/tokens.ts";

/** A module as it will be written: the original, or a copy under another name. */
export interface Edition {
  readonly module: Scope;
  readonly name: string;
  /** The bound instances. */
  readonly added: Token[];
  /** The editions that its instances are of, where those are copies. */
  readonly children: Map<Instance, Edition>;
}

type Instance = Instantiation["instances"][number];

/** `root` is the module in which a path of instance names starts. */
interface Target {
  readonly root: Scope;
  readonly path: readonly { readonly site: Instantiation; readonly instance: Instance }[];
}

/** The editions of each module that the binds change. slang reads the text of those in `forSlang`. */
export function applyBinds(
  binds: readonly Bind[],
  design: Design,
  forSlang: readonly Bind[] = [],
): ReadonlyMap<Scope, readonly Edition[]> {
  const editions = new Map<Scope, Edition[]>();
  const editionsOf = (module: Scope) =>
    editions.get(module) ??
      editions.set(module, [{ module, name: module.name!, added: [], children: new Map() }]).get(module)!;

  function copy(edition: Edition): Edition {
    const siblings = editionsOf(edition.module);
    const name = `${edition.module.name}__bound${siblings.length}`;
    const children = new Map(Array.from(edition.children, ([instance, child]) => [instance, copy(child)]));
    return siblings[siblings.push({ module: edition.module, name, added: [...edition.added], children }) - 1];
  }

  function descend(parent: Edition, { site, instance }: Target["path"][number]): Edition {
    const [original] = editionsOf(design.modules.get(site.module)!);
    const alone = design.sitesOf(site.module).length === 1 && site.instances.length === 1 &&
      editionsOf(parent.module).length === 1;
    if (alone) return original;
    return parent.children.get(instance) ?? parent.children.set(instance, copy(original)).get(instance)!;
  }

  const plans = binds.map((bind) => planOf(bind, design));
  for (const { tokens, targets, bind } of plans) {
    for (const target of targets) {
      const scope = moduleAt(target, design);
      const twice = [target.root.name, ...target.path.map(({ site }) => site.module)].find((name) =>
        design.redefined.has(name!)
      );
      if (twice) {
        throw refusal(
          `this bind needs module "${twice}", which the script reads more than once`,
          bind.keyword,
        );
      }
      if (!forSlang.includes(bind)) refuseHierarchicalNames(tokens, scope, design);
      const site = instantiationOf(tokens, scope, { from: 0, to: 0 });
      if (!site) throw malformed(bind);
      design.addSite(site);
    }
  }
  for (const { tokens, targets } of plans) {
    const reached = targets.flatMap(({ root, path }) =>
      [...editionsOf(root)].map((edition) => path.reduce(descend, edition))
    );
    for (const edition of new Set(reached)) edition.added.push(...tokens, ...lexAt(";", tokens.at(-1)!));
  }
  return editions;
}

/**
 * Whether assay must carry out a bind that slang reads. slang drops one in a module outside the top module's
 * hierarchy, and refuses a type parameter whose type is declared in the target.
 */
export function slangMisses(bind: Bind, design: Design, top: string | undefined): boolean {
  const { tokens, scope } = bind;
  const end = targetEnd(tokens);
  const isDropped = scope.kind === "module" && top !== undefined && !isBelow(scope.name!, top, design);
  const setsParameters = tokens[end + 1]?.text === "#";
  if (!isDropped && !(setsParameters && hasTypeParameter(design.modules.get(tokens[end].text), design))) {
    return false;
  }
  try {
    return planOf(bind, design).targets.length > 0;
  } catch (error) {
    if (error instanceof InputError) return false;
    throw error;
  }
}

function isBelow(module: string, top: string, design: Design, seen = new Set<string>()): boolean {
  if (seen.has(module)) return false;
  seen.add(module);
  return module === top ||
    design.sitesOf(module).some(({ scope }) => isBelow(scope.unit().name!, top, design, seen));
}

function hasTypeParameter(module: Scope | undefined, design: Design): boolean {
  const tokens = design.outlines.find(({ file }) => file === module?.chain().at(-1))?.tokens;
  return tokens?.slice(module!.from, module!.to).some(({ text }) => text === "type") ?? false;
}

/** Records the instance of a bind that slang carries out, since its parameters may give delays. */
export function noteForeignBind({ tokens, scope }: Bind, design: Design): void {
  const end = targetEnd(tokens);
  const module = tokens[1]?.text === "." ? undefined : design.modules.get(tokens[0].text);
  const site = instantiationOf(tokens.slice(end), module ?? scope, { from: 0, to: 0 });
  if (site) design.addSite(site);
}

/** The target ends where one name follows another. */
function targetEnd(tokens: Tokens): number {
  let end = 1;
  while (end < tokens.length && !(isName(tokens[end]) && !/^[.:,]$/.test(tokens[end - 1].text))) {
    end = skip(tokens, end);
  }
  return end;
}

function malformed({ keyword }: Bind): Error {
  return refusal("a bind names its target, then a module, an instance name and its ports", keyword);
}

function moduleAt({ root, path }: Target, design: Design): Scope {
  return path.length === 0 ? root : design.modules.get(path.at(-1)!.site.module)!;
}

function planOf(bind: Bind, design: Design): { bind: Bind; tokens: Tokens; targets: Target[] } {
  const { tokens, keyword } = bind;
  if (bind.scope.kind === "block") throw unsupported("a bind inside a generate block", keyword);
  const end = targetEnd(tokens);
  if (end >= tokens.length) throw malformed(bind);
  const [target, list, ...rest] = split(tokens.slice(0, end), ":");
  if (rest.length > 0) throw malformed(bind);
  const targets = (list ? split(list, ",") : [target]).map((path) => targetOf(path, bind, design));
  if (list && targets.some((one) => one.path.length === 0 || moduleAt(one, design).name !== textOf(target))) {
    throw refusal(`this bind lists something that is not an instance of "${textOf(target)}"`, keyword);
  }
  return { bind, tokens: tokens.slice(end), targets };
}

function targetOf(written: Tokens, bind: Bind, design: Design): Target {
  const { keyword } = bind;
  const hint = "Bind to its module instead, or use read_slang.";
  if (find(written, "[") >= 0) {
    throw unsupported("a bind to one instance of a generate loop or an array", keyword, hint);
  }
  const names = split(written, ".").map((part) => part[0]?.text ?? "").filter((name) => name !== "$root");
  const named = design.modules.get(names[0]);
  const relative = !named || (names.length > 1 && instanceIn(bind.scope, names.slice(0, 1)) !== undefined);
  const root = relative ? bind.scope : named;
  const path: Target["path"][number][] = [];
  for (let rest = names.slice(relative ? 0 : 1); rest.length > 0;) {
    const scope = moduleAt({ root, path }, design);
    const step = instanceIn(scope, rest);
    if (!step) {
      const known = path.length === 0 && relative ? design.modules.keys() : instanceNames(scope);
      throw refusal(
        `the target "${names.join(".")}" of this bind is not in the Verilog sources that the script reads`,
        keyword,
        didYouMean(rest[0], known).trim() || undefined,
      );
    }
    if (step.instance.array) throw unsupported("a bind to an array of instances", keyword, hint);
    if (!design.modules.has(step.site.module)) {
      throw refusal(`this bind needs the Verilog source of module "${step.site.module}"`, keyword);
    }
    path.push(step);
    rest = rest.slice(step.site.scope.chain().indexOf(scope) + 1);
  }
  if (names.length === 0) throw malformed(bind);
  return { root, path };
}

/** The instance that the first names lead to, through named generate blocks. */
function instanceIn(scope: Scope, names: readonly string[]): Target["path"][number] | undefined {
  for (const site of scope.instantiations) {
    const instance = site.instances.find(({ name }) => name === names[0]);
    if (instance) return { site, instance };
  }
  const found = scope.children.filter((block) =>
    block.kind === "block" && block.name === names[0] && !block.loop
  )
    .flatMap((block) => instanceIn(block, names.slice(1)) ?? []);
  if (found.length <= 1) return found[0];
  throw unsupported(
    "a bind to an instance that several generate branches declare",
    found[0].instance.tokens[0],
  );
}

function instanceNames(scope: Scope): string[] {
  return scope.instantiations.flatMap((site) => site.instances.map(({ name }) => name));
}
