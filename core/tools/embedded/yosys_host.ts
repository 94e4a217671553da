/**
 * The entry point of a separate process: `yosys_host.ts PACKAGE_FOLDER OWN_FOLDER`. It compiles the embedded
 * Yosys once, and then runs a fresh instance for each request on its standard input.
 */
import { join } from "node:path";
import { Output } from "../process.ts";
import { ABC_THROUGH_YOSYS, withAbcScript } from "./abc_in_yosys.ts";
import { memoryHandle, terminalHandle } from "./handles.ts";
import { hostFiles, TEMPORARY } from "./host_files.ts";
import { CANCEL_FILE, type Reply, type Request } from "./protocol.ts";
import { readTar } from "./share.ts";
import { withShellLines } from "./shell_lines.ts";
import { ProgramExit, runWasi } from "./wasi.ts";

const CANCEL_POLL_MS = 10;

const [packageFolder, ownFolder] = Deno.args;
const module = new WebAssembly.Module(Deno.readFileSync(join(packageFolder, "yosys.core.wasm")));
const share = once(() => readTar(Deno.readFileSync(join(packageFolder, "yosys-resources.0.tar"))));

const requests = new Output((line) => serve(JSON.parse(line)));
const decoder = new TextDecoder();
for await (const chunk of Deno.stdin.readable) requests.add(decoder.decode(chunk, { stream: true }));

function serve(request: Request): void {
  const reads = new Set<string>();
  const temporary = Deno.makeTempDirSync({ dir: ownFolder });
  const files = hostFiles({ cwd: request.cwd, temporary, share, reads });
  const abc = request.tool === "abc";
  let code = 134;
  try {
    code = runWasi(module, {
      args: ["yosys", ...(abc ? ABC_THROUGH_YOSYS : request.args)],
      env: { ...Deno.env.toObject(), ...request.env, TMPDIR: `/${TEMPORARY}` },
      // Of ABC's own command line, only the commands after the final -c or -q count.
      files: abc
        ? withAbcScript(files, request.args.at(-1) ?? "", send)
        : withShellLines(files, request, send),
      stdio: [
        memoryHandle(new Uint8Array()),
        terminalHandle((out) => send({ out })),
        terminalHandle((err) => send({ err })),
      ],
      tick: cancellation(),
    });
  } catch (error) {
    send({ err: `ERROR: the embedded ${request.tool} crashed: ${error}\n` });
  }
  Deno.removeSync(temporary, { recursive: true });
  send({ code, reads: [...reads] });
}

function cancellation(): () => void {
  let due = 0;
  return () => {
    if (performance.now() < due) return;
    due = performance.now() + CANCEL_POLL_MS;
    if (Deno.readDirSync(ownFolder).some(({ name }) => name === CANCEL_FILE)) throw new ProgramExit(1);
  };
}

function send(reply: Reply): void {
  const bytes = new TextEncoder().encode(`${JSON.stringify(reply)}\n`);
  for (let done = 0; done < bytes.length;) done += Deno.stdout.writeSync(bytes.subarray(done));
}

function once<T>(make: () => T): () => T {
  let value: T | undefined;
  return () => value ??= make();
}
