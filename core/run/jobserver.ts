import { statOf } from "../files/exists.ts";

/** A client of GNU make's jobserver. Disposing of it gives back every token. */
export interface Jobserver extends Disposable {
  /** Takes a token if one is free now. */
  take(): boolean;
  give(): void;
}

/**
 * Joins the jobserver at `fifo:PATH` or `R,W`. Returns `undefined` if make has not passed it to this process.
 */
export async function joinJobserver(address: string): Promise<Jobserver | undefined> {
  const path = address.startsWith("fifo:") ? address.slice("fifo:".length) : inheritedPipe(address);
  if (!path || !statOf(path)?.isFifo) return undefined;
  // Deno's own file API has no non-blocking read.
  const fs = await import("node:fs");
  let pipe: number;
  try {
    pipe = fs.openSync(path, fs.constants.O_RDWR | fs.constants.O_NONBLOCK);
  } catch {
    return undefined;
  }
  const tokens: Uint8Array[] = [];
  const give = () => void (tokens.length > 0 && fs.writeSync(pipe, tokens.pop()!));
  return {
    take() {
      const token = new Uint8Array(1);
      try {
        return fs.readSync(pipe, token, 0, 1, null) === 1 && tokens.push(token) > 0;
      } catch {
        return false;
      }
    },
    give,
    [Symbol.dispose]() {
      while (tokens.length > 0) give();
      fs.closeSync(pipe);
    },
  };
}

/**
 * On Linux an inherited pipe can be opened again, so that making it non-blocking does not affect make's
 * descriptor.
 */
function inheritedPipe(address: string): string | undefined {
  if (Deno.build.os !== "linux" || !/^\d+,\d+$/.test(address)) return undefined;
  const [reader, writer] = address.split(",").map((descriptor) => `/proc/self/fd/${descriptor}`);
  return statOf(reader)?.ino === statOf(writer)?.ino ? reader : undefined;
}
