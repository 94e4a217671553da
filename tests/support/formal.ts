import { assay, scratch, which } from "./environment.ts";

/** The text of a task file that checks one source. */
export function taskText(verilog, { mode = "bmc", options = "depth 8", engines = "auto", script = "" } = {}) {
  return `[options]\nmode ${mode}\n${options}\n[engines]\n${engines}\n[script]\n${script}\nread -formal top.sv\nprep -top top\n` +
    `[file top.sv]\n${verilog}\n`;
}

/** Runs `t.sby` in a folder. The result gains `output`, and functions that find its parts. */
export async function runIn(folder, flags = [], env = {}) {
  const { output } = await assay(["-f", "t.sby", ...flags], { cwd: folder.path, env });
  const result = folder.json("t/result.json");
  const property = (label) => result.properties.find(({ name }) => name.endsWith(`.${label}`));
  return {
    ...result,
    output,
    property,
    codes: result.warnings.map(({ code }) => code),
    /** A signal's value in each step of a trace. */
    wave(name, trace = result.traces[0]) {
      const { steps, signals } = folder.json(`t/${trace.files.wave}`);
      const { changes, values } = signals.find(({ path }) => path.join(".") === name);
      return Array.from(
        { length: steps },
        (_, step) => parseInt(values[changes.findLastIndex((at) => at <= step)], 16),
      );
    },
  };
}

/** Checks one source in a folder of its own, and hands the result to `inspect` while the folder is there. */
export async function check(verilog, { flags, files, env, ...settings }, inspect) {
  using folder = scratch({ "t.sby": taskText(verilog, settings), ...files });
  await inspect(await runIn(folder, flags, env?.(folder)), folder);
}

/** Puts a shell script on PATH in place of a program. In it, `$REAL` is the real one. */
export function standIn(folder, name, real, script) {
  folder.write(
    `bin/${name}`,
    `#!/bin/sh\nREAL='${which(real)}'\ncase "$*" in *version) exec "$REAL" "$@";; esac\n${script}\n`,
  );
  Deno.chmodSync(folder.at("bin", name), 0o755);
  return { PATH: `${folder.at("bin")}:${Deno.env.get("PATH")}` };
}

/** Counts to 5 while `up` is high. `LIMIT` 4 or less makes `bounded` fail; it is not 1-inductive without `wraps`. */
export function counter(limit) {
  return `module top(input clk, input up, output reg [3:0] count = 0);
  always @(posedge clk) if (up) count <= count == 5 ? 0 : count + 1;
  always @* bounded: assert (count != ${limit});
endmodule`;
}
