import { Channel } from "./channel.ts";
import type { Exit, Program, Running, RunOptions } from "./toolchain.ts";

/** Starts a program whose output is read line by line. The lines end with an error unless it exits with 0. */
export function startReading(
  program: Program,
  args: readonly string[],
  options: RunOptions,
): Running & { readonly lines: AsyncIterable<string> } {
  const lines = new Channel<string>();
  const running = program.start(args, { ...options, onLine: (line) => lines.send(line) });
  running.exited.then(
    (exit) => lines.close(exit.code === 0 ? undefined : new Error(describeExit(exit))),
    (error) => lines.close(error),
  );
  return { exited: running.exited, write: running.write, end: running.end, lines };
}

/** Describes how a program failed, in words that can follow its name in a sentence. */
export function describeExit({ code, signal, stderr }: Exit): string {
  const said = stderr.trim().split("\n").slice(-3).join(" ").slice(0, 300);
  return `it ${signal ? `was killed by ${signal}` : `exited with code ${code}`}${said ? `: ${said}` : ""}`;
}
