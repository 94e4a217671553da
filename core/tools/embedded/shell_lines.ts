import { memoryHandle } from "./handles.ts";
import type { Reply, Request } from "./protocol.ts";
import { type FileSystem, ProgramExit } from "./wasi.ts";

const MARKER = ".assay-shell-";

/**
 * Implements `!command` and `exec -- command` for the embedded Yosys. In each `.ys` script, such a line is
 * replaced by a call of a virtual script. Opening that script runs the command on the host, so it runs at the
 * right point.
 */
export function withShellLines(
  files: FileSystem,
  request: Request,
  send: (reply: Reply) => void,
): FileSystem {
  const commands: { text: string; mustSucceed: boolean }[] = [];
  const call = (text: string, mustSucceed: boolean) =>
    `script ${MARKER}${commands.push({ text, mustSucceed }) - 1}`;

  function run(index: number): void {
    const { text, mustSucceed } = commands[index];
    const [shell, flag] = Deno.build.os === "windows" ? ["cmd", "/c"] : ["/bin/sh", "-c"];
    const { code, stdout, stderr } = new Deno.Command(shell, {
      args: [flag, text],
      cwd: request.cwd,
      env: request.env,
      stdin: "null",
    }).outputSync();
    send({ out: new TextDecoder().decode(stdout) });
    send({ err: new TextDecoder().decode(stderr) });
    if (code === 0 || !mustSucceed) return;
    send({ err: `ERROR: Shell command returned error code ${code}: ${text}\n` });
    throw new ProgramExit(1);
  }

  function rewrite(script: string): string {
    return script
      .replace(/^[ \t]*!((?:\\\n|.)*)/gm, (_, text) => call(text.replaceAll("\\\n", ""), true))
      .replace(
        /^[ \t]*exec(?: +-q)?( +-expect-return +0)? +-- +(.*)/gm,
        (_, zero, text) => call(text, Boolean(zero)),
      );
  }

  return {
    ...files,
    stat: (path) => path.startsWith(MARKER) ? { type: "file", size: 0 } : files.stat(path),
    open(path, mode) {
      if (path.startsWith(MARKER) && commands[Number(path.slice(MARKER.length))]) {
        run(Number(path.slice(MARKER.length)));
        return memoryHandle(new Uint8Array());
      }
      const handle = files.open(path, mode);
      if (mode.write || !path.endsWith(".ys")) return handle;
      const bytes = new Uint8Array(handle.stat().size);
      handle.read(bytes);
      return memoryHandle(new TextEncoder().encode(rewrite(new TextDecoder().decode(bytes))));
    },
  };
}
