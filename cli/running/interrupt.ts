const SIGNALS = { SIGHUP: 1, SIGINT: 2, SIGTERM: 15 } as const;

/** The first signal aborts the run, which then cleans up. A second signal ends the process at once. */
export class Interrupt implements Disposable {
  readonly #controller = new AbortController();
  readonly #listeners = new DisposableStack();
  /**
   * The exit code that a shell reports for a process killed by the signal. It is 0 until a signal arrives.
   */
  exitCode = 0;

  constructor() {
    for (const name of signalsToHandle()) {
      let first = 0;
      const listener = () => {
        // A launcher such as npx forwards the Ctrl-C that the terminal has already sent, so a quick repeat is
        // ignored.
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
  // A SIGHUP handler would override nohup. Under nohup the output is never a terminal, so that case can be
  // detected.
  return Deno.stdout.isTerminal() ? ["SIGHUP", "SIGINT", "SIGTERM"] : ["SIGINT", "SIGTERM"];
}
