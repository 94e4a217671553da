const SIGNALS = { SIGHUP: 1, SIGINT: 2, SIGTERM: 15 } as const;

/** Turns the first signal into an abort, so that the run can end in order. A second one ends it at once. */
export class Interrupt implements Disposable {
  readonly #controller = new AbortController();
  readonly #listeners = new DisposableStack();
  /** What a shell reports for a process that the signal killed; 0 until one comes. */
  exitCode = 0;

  constructor() {
    for (const name of signalsToHandle()) {
      let first = 0;
      const listener = () => {
        // A launcher such as npx passes on the Ctrl-C that the terminal has sent here already.
        if (first > 0 && Date.now() - first > 500) Deno.exit(this.exitCode);
        first ||= Date.now();
        this.exitCode ||= 128 + SIGNALS[name];
        this.#controller.abort(new Error(`interrupted by ${name}`));
      };
      Deno.addSignalListener(name, listener);
      this.#listeners.defer(() => Deno.removeSignalListener(name, listener));
    }
  }

  get signal(): AbortSignal {
    return this.#controller.signal;
  }

  [Symbol.dispose](): void {
    this.#listeners.dispose();
  }
}

function signalsToHandle(): (keyof typeof SIGNALS)[] {
  if (Deno.build.os === "windows") return ["SIGINT"];
  // Listening for SIGHUP would undo nohup, which always takes the output away from the terminal.
  return Deno.stdout.isTerminal() ? ["SIGHUP", "SIGINT", "SIGTERM"] : ["SIGINT", "SIGTERM"];
}
