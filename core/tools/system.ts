import { KNOWN_TOOLS, OLDEST_YOSYS } from "./catalog.ts";
import type { Children } from "./children.ts";
import type { MemoryWatch } from "./memory.ts";
import type { Program, Running, RunOptions } from "./toolchain.ts";

const VERSION_TIMEOUT_MS = 20_000;

/** A program whose processes can be counted against a memory limit. */
export interface Installed extends Omit<Program, "start"> {
  start(args: readonly string[], options?: RunOptions, memory?: MemoryWatch): Running;
}

/** The program at `path`. `leading` comes before the arguments of each start. */
export function systemProgram(
  name: string,
  path: string,
  children: Children,
  leading: readonly string[] = [],
): Installed {
  const command = [path, ...leading];
  const { size, mtime, ctime } = Deno.statSync(path);
  let version: Promise<string> | undefined;
  return {
    name,
    path,
    fingerprint: `${command.join(" ")} ${size} ${mtime?.getTime() ?? ctime?.getTime()}`,
    version: () => version ??= askVersion(name, command, children),
    start(args, options = {}, memory) {
      const { onLine } = options;
      const banner = KNOWN_TOOLS[name]?.banner;
      const listen = (line: string) => {
        if (banner?.test(line)) version ??= Promise.resolve(line.trim());
        onLine?.(line);
      };
      const process = children.start([...command, ...args], { ...options, onLine: onLine && listen });
      memory?.watch(process, name, process.exited);
      return process;
    },
  };
}

async function askVersion(name: string, command: readonly string[], children: Children): Promise<string> {
  const args = KNOWN_TOOLS[name]?.versionArgs ?? ["--version"];
  if (args.length === 0) return "unknown";
  const stop = new AbortController();
  const timer = setTimeout(() => stop.abort(), VERSION_TIMEOUT_MS);
  try {
    const { code, stdout } = await children.start([...command, ...args], { signal: stop.signal }).exited;
    return (code === 0 && stdout.trim().split("\n")[0].slice(0, 120).trim()) || "unknown";
  } catch {
    return "unknown";
  } finally {
    clearTimeout(timer);
  }
}

/** The reason why a program on PATH cannot be used, or `undefined` if it can. */
export async function whyUnusable(program: Installed): Promise<string | undefined> {
  if (program.name === "yosys") {
    const version = await program.version();
    const [major, minor] = /Yosys (\d+)\.(\d+)/.exec(version)?.slice(1).map(Number) ?? [];
    if (major === undefined) return "it does not run";
    const old = major === OLDEST_YOSYS[0] && minor < OLDEST_YOSYS[1];
    return old ? `${major}.${minor} is older than ${OLDEST_YOSYS.join(".")}` : undefined;
  }
  // Other projects also install a program called abc.
  if (program.name === "abc" && /[\\/]abc$/.test(program.path!)) {
    return /ABC/.test(await program.version()) ? undefined : "it is not Berkeley ABC";
  }
  if (program.name === "boolector") {
    return /^[3-9]\./.test(await program.version())
      ? undefined
      : "versions before 3 have no incremental mode";
  }
}
