import { join } from "path";
import { type Children, helperCommand } from "../children.ts";
import type { MemoryWatch } from "../memory.ts";
import { Output, type Process } from "../process.ts";
import type { Exit, Running, RunOptions } from "../toolchain.ts";
import { CANCEL_FILE, type Reply, type Request } from "./protocol.ts";

/** How long a host may take to notice a cancellation before it is killed instead. */
const CANCEL_GRACE_MS = 300;
const MOST_IDLE = Math.max(2, navigator.hardwareConcurrency) + 1;

/** Host processes for the embedded Yosys, kept between runs because compiling it is the main cost. */
export class YosysPool {
  readonly #idle: Host[] = [];

  constructor(private readonly packageFolder: string, private readonly children: Children) {}

  run(request: Request, options: RunOptions, memory?: MemoryWatch): Running {
    options.signal?.throwIfAborted();
    let host = this.#idle.pop();
    while (host && !host.alive) host = this.#idle.pop();
    host ??= new Host(this.packageFolder, this.children);
    const exited = host.run(request, options).finally(() => {
      if (this.#idle.length < MOST_IDLE) this.#idle.push(host);
      else host.process.kill();
    });
    exited.catch(() => {});
    memory?.watch(host.process, request.tool, exited);
    return { exited, write() {}, end() {} };
  }
}

class Host {
  readonly process: Process;
  alive = true;
  readonly #folder = Deno.makeTempDirSync({ prefix: "assay-yosys-" });
  #onReply?: (reply: Reply) => void;

  constructor(packageFolder: string, children: Children) {
    const script = new URL("./yosys_host.ts", import.meta.url);
    const command = helperCommand(script, "--stack-size=7000");
    const process = children.start([...command, packageFolder, this.#folder], {
      startsOthers: true,
      interactive: true,
      onLine: (line) => this.#onReply?.(JSON.parse(line)),
    });
    // The host's last reply may still arrive after it is killed, and must not return it to the pool.
    const kill = () => {
      this.alive = false;
      process.kill();
    };
    this.process = { ...process, kill };
    this.process.exited.catch(() => {}).finally(() => {
      this.alive = false;
      Deno.removeSync(this.#folder, { recursive: true });
    }).catch(() => {});
  }

  async run(request: Request, { signal, onLine }: RunOptions): Promise<Exit> {
    const [out, err] = [new Output(onLine), new Output()];
    const done = Promise.withResolvers<Pick<Exit, "code" | "reads">>();
    this.#onReply = (reply) => {
      if ("out" in reply) out.add(reply.out);
      else if ("err" in reply) err.add(reply.err);
      else done.resolve(reply);
    };
    const cancelFile = join(this.#folder, CANCEL_FILE);
    let timer: ReturnType<typeof setTimeout> | undefined;
    const cancel = () => {
      timer = setTimeout(() => this.process.kill(), CANCEL_GRACE_MS);
      Deno.writeTextFile(cancelFile, "").catch(() => this.process.kill()).finally(cancelled.resolve);
    };
    const cancelled = Promise.withResolvers<void>();
    signal?.addEventListener("abort", cancel, { once: true });
    try {
      this.process.write(`${JSON.stringify(request)}\n`);
      const exit: Partial<Exit> & { code: number } = await Promise.race([done.promise, this.process.exited]);
      signal?.throwIfAborted();
      return { ...exit, stdout: out.close(), stderr: err.close() + (exit.stderr ?? "") };
    } finally {
      signal?.removeEventListener("abort", cancel);
      if (timer !== undefined) {
        clearTimeout(timer);
        await cancelled.promise;
        await Deno.remove(cancelFile).catch(() => {});
      }
    }
  }
}
