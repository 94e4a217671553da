/** Finds where a failing attempt began, by following its checker's transitions backwards through a trace. */
import { CHECKER_SUFFIX, TRAIL } from "../frontend/sva/circuits/trail.ts";
import type { Signal, Waveform } from "../sim/waveform.ts";

/** The step in which the oldest attempt that fails in `step` began, if the property is a lowered one. */
export function failingAttemptStart(
  waveform: Waveform,
  propertyPath: readonly string[],
  step: number,
): number | undefined {
  const block = `${propertyPath.join(".")}${CHECKER_SUFFIX}.`;
  const [taken, edges, clock] = [TRAIL.taken, TRAIL.edges, TRAIL.clock].map((name) =>
    waveform.signals.find(({ path }) => path.at(-1)!.endsWith(name) && path.join(".").startsWith(block))
  );
  if (!taken || !edges) return undefined;
  const table = valueAt(edges, step).padStart(8 * taken.width, "0");
  const end = (edge: number, target: 0 | 1) => {
    const at = table.length - 8 * (edge + 1) + 4 * target;
    return parseInt(table.slice(at, at + 4), 16);
  };

  let start: number | undefined;
  let wanted = new Set([0]);
  for (let tick = step; tick >= 0 && wanted.size > 0; tick--) {
    if (clock && !(tick > 0 && valueAt(clock, tick) === "1" && valueAt(clock, tick - 1) === "0")) continue;
    // A clock edge samples the values of the step before it.
    const bits = [...BigInt(`0x${valueAt(taken, clock ? tick - 1 : tick)}`).toString(2)].reverse();
    const sources = bits.flatMap((bit, edge) =>
      bit === "1" && wanted.has(end(edge, 1)) ? [end(edge, 0)] : []
    );
    wanted = new Set(sources);
    if (wanted.delete(0)) start = tick;
  }
  return start;
}

function valueAt(signal: Signal, step: number): string {
  return signal.values[signal.changes.findLastIndex((change) => change <= step)] ?? "0";
}
