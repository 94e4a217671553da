/** Bits of one named signal whose values a witness chooses. */
export interface Choice {
  /** Instance path and name below the top module, as Yosys witness files name it, without backslashes. */
  readonly path: readonly string[];
  /** Set for a memory word; `path` then names the memory. */
  readonly address?: bigint;
  /** For a memory word: how wide the memory's address ports are. */
  readonly addressWidth?: number;
  /** The lowest bit's position in the signal, counted from 0. */
  readonly offset: number;
  readonly width: number;
  /** The width of the whole signal. */
  readonly signalWidth: number;
  /** The declared range of the whole signal, when it is not `[signalWidth-1:0]`. */
  readonly range?: readonly [left: number, right: number];
  /**
   * `input`: a port of the top module. `anyseq`: a wire that is free in every step.
   * `state`: a register, `anyconst` or memory word, which has a value for step 0 only.
   */
  readonly kind: "input" | "anyseq" | "state";
  /** The state never changes, as for an `anyconst`. The source may declare it as a wire. */
  readonly constant?: boolean;
  /** Under multiclock, whether this input clocks a register or a memory. */
  readonly triggers?: boolean;
  /** Whether Yosys made the name up, so that no simulator of the Verilog source knows it. */
  readonly hidden: boolean;
  /** One value a step, or one in all for `state`. */
  readonly values: readonly bigint[];
}

/** A witness by name: all that another simulator needs to repeat a run. */
export interface Stimulus {
  readonly top: string;
  readonly steps: number;
  /** Top-level inputs that tick once in every step. Empty under multiclock, where clocks are plain inputs. */
  readonly clocks: readonly {
    readonly name: string;
    readonly offset: number;
    readonly edge: "posedge" | "negedge";
  }[];
  /** Clock bits are listed here too, at the level that they have just before their edge. */
  readonly choices: readonly Choice[];
  /** Words beyond a memory's declared range that the run touches. Only the formal model has them. */
  readonly strayWords?: readonly Choice[];
  /** Memories have only their declared words, so a write beyond them is lost. */
  readonly declaredWordsOnly?: boolean;
  /** What each read port then gives in the steps in which its index is out of range. `path` names the memory. */
  readonly outOfRangeReads?: readonly (Choice & { readonly port: number })[];
  /**
   * The dotted names of the registers and outputs that the choices do not initialise in a simulator of the
   * source. Either Yosys keeps their state under an internal name, or the clock's first change from x would
   * overwrite them.
   */
  readonly unsettled?: readonly string[];
  /** `$initstate` is low in step 0, as in the trace of an induction. */
  readonly midRun?: boolean;
}
