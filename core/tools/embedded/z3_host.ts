/**
 * The entry point of a separate process: `z3_host.ts PACKAGE_FOLDER [name=value…]`. It answers SMT-LIB on its
 * standard input, as `z3 -in` does, provided that a line break follows each command that has an answer.
 */
import { createRequire } from "node:module";
import { join } from "node:path";
import { Output } from "../process.ts";

interface Emscripten {
  ccall(name: string, result: string, types: string[], args: unknown[]): number;
  async_call(start: () => void): Promise<string>;
  _malloc(bytes: number): number;
  _free(pointer: number): void;
  HEAPU8: Uint8Array;
}

const [packageFolder, ...args] = Deno.args;
const z3: Emscripten = await createRequire(import.meta.url)(join(packageFolder, "z3-built.js"))();
for (const [name, value] of args.map((arg) => arg.split("="))) {
  if (value !== undefined) z3.ccall("Z3_global_param_set", "void", ["string", "string"], [name, value]);
}
const context = z3.ccall("Z3_mk_context", "number", ["number"], [z3.ccall("Z3_mk_config", "number", [], [])]);
z3.ccall("set_noop_error_handler", "void", ["number"], [context]);

let pending: string[] = [];
const batches: string[] = [];
const lines = new Output((line) => {
  pending.push(line);
  if (!/^\((check-sat|get-|echo)/.test(line)) return;
  batches.push(pending.join("\n"));
  pending = [];
});
const decoder = new TextDecoder();
for await (const chunk of Deno.stdin.readable) {
  lines.add(decoder.decode(chunk, { stream: true }));
  for (const batch of batches.splice(0)) console.log((await evaluate(batch)).trimEnd());
}
Deno.exit(0);

/** The package's own wrapper copies the text to the stack, which is too small for a model and reused too soon. */
async function evaluate(commands: string): Promise<string> {
  const bytes = new TextEncoder().encode(`${commands}\0`);
  const pointer = z3._malloc(bytes.length) >>> 0;
  z3.HEAPU8.set(bytes, pointer);
  try {
    return await z3.async_call(() =>
      z3.ccall("async_Z3_eval_smtlib2_string", "void", ["number", "number"], [context, pointer])
    );
  } finally {
    z3._free(pointer);
  }
}
