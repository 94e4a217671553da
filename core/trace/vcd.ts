import { dumpName, dumpOf, type History, reference, type Timing, walkScopes } from "./dump.ts";
import type { Waveform } from "../sim/waveform.ts";

/** A waveform as a value change dump, timed as yosys-smtbmc times its own. */
export function vcdText(waveform: Waveform, timing: Timing): string {
  const { variables, times } = dumpOf(waveform, timing);
  const lines = ["$version assay $end", "$timescale 1ns $end"];
  const codes = new Map<History, string>();
  walkScopes(variables, {
    enter: (name) => lines.push(`$scope module ${dumpName(name)} $end`),
    leave: () => lines.push("$upscope $end"),
    variable(variable) {
      const { history, type } = variable;
      if (!codes.has(history)) codes.set(history, `n${codes.size.toString(36)}`);
      lines.push(`$var ${type} ${history.width} ${codes.get(history)} ${reference(variable)} $end`);
    },
  });
  lines.push("$enddefinitions $end");

  const changes = new Map(times.map((time) => [time, [`#${time}`]]));
  for (const [{ width, times, values }, code] of codes) {
    for (let index = 0; index < times.length; index++) {
      changes.get(times[index])!.push(width === 1 ? values[index] + code : `b${values[index]} ${code}`);
    }
  }
  for (const atOneTime of changes.values()) lines.push(atOneTime.join("\n"));
  return `${lines.join("\n")}\n`;
}
