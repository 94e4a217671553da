/** Writes to the terminal. If the pipe closes, as after `| head`, output stops and the run continues. */

const COLOURS = { good: 32, bad: 31, warning: 33, faint: 2, strong: 1 } as const;

export type Colour = keyof typeof COLOURS | "plain";

function send(stream: typeof Deno.stdout, text: string): void {
  let bytes = new TextEncoder().encode(text);
  while (bytes.length > 0) {
    try {
      bytes = bytes.subarray(stream.writeSync(bytes));
    } catch (error) {
      if ((error as { code?: string }).code !== "EAGAIN" && !(error instanceof Deno.errors.WouldBlock)) {
        return;
      }
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 2);
    }
  }
}

export function write(text: string): void {
  send(Deno.stdout, text);
}

export function print(line: string): void {
  send(Deno.stdout, `${line}\n`);
}

export function printError(line: string): void {
  send(Deno.stderr, `${line}\n`);
}

/** Whether the output is an interactive terminal that can be redrawn. */
export function isLive(): boolean {
  return Deno.stdout.isTerminal() && Deno.env.get("TERM") !== "dumb" && !Deno.env.get("CI") &&
    !Deno.env.get("MAKELEVEL");
}

/**
 * Removes the effect of control characters, so that text from a design cannot move the cursor or change
 * colours.
 */
export function withoutControlCharacters(text: string): string {
  return text.replace(/[^\t\n -~\u00a0-\uffff]/g, "\ufffd");
}

export function paint(colour: Colour, text: string): string {
  const coloured = colour !== "plain" && !Deno.noColor && Deno.stdout.isTerminal();
  return coloured ? `\x1b[${COLOURS[colour]}m${text}\x1b[0m` : text;
}
