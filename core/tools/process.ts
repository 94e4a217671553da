import type { Exit, Running, RunOptions } from "./toolchain.ts";

/** More output than this from one stream is a runaway program; the rest is dropped. */
const MOST_OUTPUT = 256 * 2 ** 20;

export interface Process extends Running {
  readonly pid: number;
  /** Kills the process and all that it started. */
  kill(): void;
}

function environmentOf({ env, withoutEnv }: RunOptions): Pick<Deno.CommandOptions, "env" | "clearEnv"> {
  if (!withoutEnv) return { env };
  const kept = Object.entries(Deno.env.toObject()).filter(([name]) => !withoutEnv.test(name));
  return { env: { ...Object.fromEntries(kept), ...env }, clearEnv: true };
}

/**
 * Starts a program as the leader of a process group of its own, so that its children die with it.
 * With `leadsItself`, the command makes that group.
 */
export function startProcess(command: readonly string[], options: RunOptions, leadsItself = false): Process {
  const { signal, input, interactive } = options;
  signal?.throwIfAborted();
  const child = new Deno.Command(command[0], {
    args: command.slice(1),
    cwd: options.cwd,
    ...environmentOf(options),
    stdin: interactive || input !== undefined ? "piped" : "null",
    stdout: "piped",
    stderr: "piped",
    detached: !leadsItself && Deno.build.os !== "windows",
  }).spawn();
  function kill(): void {
    try {
      // It may not have made its group yet.
      if (leadsItself) child.kill("SIGKILL");
    } catch { /* it has already gone */ }
    killGroup(child.pid);
  }
  signal?.addEventListener("abort", kill, { once: true });

  const writer = interactive || input !== undefined ? child.stdin.getWriter() : undefined;
  const encoder = new TextEncoder();
  // A failed write is ignored, because `exited` already reports that the program has died.
  const write = (text: string) => void writer?.write(encoder.encode(text)).catch(() => {});
  const end = () => void writer?.close().catch(() => {});
  if (input !== undefined) write(input);
  if (!interactive) end();

  async function finish(): Promise<Exit> {
    const [out, err] = [new Output(options.onLine), new Output()];
    const drained = Promise.all([drain(child.stdout, out), drain(child.stderr, err)]);
    drained.catch(kill);
    const status = await child.status;
    signal?.removeEventListener("abort", kill);
    // Any background processes that it left would keep the pipes open.
    killGroup(child.pid);
    end();
    await drained;
    signal?.throwIfAborted();
    return {
      code: status.code,
      signal: status.signal ?? undefined,
      stdout: out.close(),
      stderr: err.close(),
    };
  }
  const exited = finish();
  exited.catch(() => {});
  return { pid: child.pid, exited, write, end, kill };
}

export function killGroup(pid: number): void {
  try {
    Deno.kill(Deno.build.os === "windows" ? pid : -pid, "SIGKILL");
  } catch { /* it has already gone */ }
}

/** Collects a stream's text, or hands it on line by line. */
export class Output {
  #text = "";

  constructor(private readonly onLine?: (line: string) => void) {}

  add(text: string): void {
    if (this.#text.length > MOST_OUTPUT) return;
    if (!this.onLine || !text.includes("\n")) return void (this.#text += text);
    const lines = (this.#text + text).split(/\r?\n/);
    this.#text = lines.pop()!;
    for (const line of lines) this.onLine(line);
  }

  /** The text that was not handed on. */
  close(): string {
    if (this.onLine && this.#text) this.add("\n");
    return this.#text;
  }
}

async function drain(stream: ReadableStream<Uint8Array>, output: Output): Promise<void> {
  const decoder = new TextDecoder();
  for await (const chunk of stream) output.add(decoder.decode(chunk, { stream: true }));
}
