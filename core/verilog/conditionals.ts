/** Follows `ifdef, `ifndef, `elsif, `else and `endif. */

/** Whether a macro is defined; `undefined` if that cannot be known, and then both branches count as active. */
export type Defined = boolean | undefined;

interface Block<Place> {
  readonly at: Place;
  active: boolean;
  /** An earlier branch is certainly taken, or the whole block is in a branch that is not. */
  settled: boolean;
}

/** Whether a directive, without its backtick, is one of the five. */
export function isConditional(directive: string): boolean {
  return /^(?:ifn?def|elsif|else|endif)$/.test(directive);
}

/** The conditional blocks that are open at a point of a text. `Place` is how the caller names a point. */
export class Conditionals<Place> {
  readonly #open: Block<Place>[] = [];

  /** Whether the text at this point is read. */
  get active(): boolean {
    return this.#open.at(-1)?.active ?? true;
  }

  /** Where the innermost open block began. */
  get unclosed(): Place | undefined {
    return this.#open.at(-1)?.at;
  }

  /**
   * Applies one directive. `defined` reads the macro's name after it, and is called for each directive that has
   * one. Returns false if the directive continues a block and none is open.
   */
  apply(directive: string, at: Place, defined: () => Defined): boolean {
    if (directive.startsWith("if")) this.#open.push({ at, active: false, settled: !this.active });
    const block = directive === "endif" ? this.#open.pop() : this.#open.at(-1);
    if (!block || directive === "endif") return block !== undefined;
    const known = directive === "else" || defined();
    const holds = known === undefined ? undefined : known !== (directive === "ifndef");
    block.active = !block.settled && holds !== false;
    block.settled ||= holds === true;
    return true;
  }
}
