import { memoryHandle, terminalHandle } from "./handles.ts";
import type { Reply } from "./protocol.ts";
import { type FileSystem, ProgramExit } from "./wasi.ts";

const ONE_GATE = `module \\m
wire input 1 \\a
wire input 2 \\b
wire output 3 \\y
cell $_AND_ \\g
connect \\A \\a
connect \\B \\b
connect \\Y \\y
end
end
`;
const DESIGN = ".assay-one-gate.il";

/** ABC is linked into Yosys with no entry of its own, so Yosys is asked to map a one-gate design. */
export const ABC_THROUGH_YOSYS = ["-q", "-p", `read_rtlil ${DESIGN}; abc`];

/**
 * Replaces the script that Yosys wrote for ABC with `commands`, and forwards ABC's output as it arrives. The
 * run ends when ABC has returned and Yosys tries to read its result.
 */
export function withAbcScript(files: FileSystem, commands: string, send: (reply: Reply) => void): FileSystem {
  const encoder = new TextEncoder();
  let started = false;
  return {
    ...files,
    stat: (path) => path === DESIGN ? { type: "file", size: ONE_GATE.length } : files.stat(path),
    open(path, mode) {
      if (path === DESIGN) return memoryHandle(encoder.encode(ONE_GATE));
      if (path.endsWith("/abc.script") && !mode.write) {
        started = true;
        return memoryHandle(encoder.encode(`${commands}\n`));
      }
      if (!path.endsWith("/stdouterr.txt")) return files.open(path, mode);
      if (started) throw new ProgramExit(0);
      return terminalHandle((out) => send({ out }));
    },
  };
}
