/**
 * The entry point of the reaper process. It reads `+PID` and `-PID` lines. When its input closes, which
 * happens however assay ends, it kills the process groups that are still listed.
 */
import { killGroup, Output } from "./process.ts";

const groups = new Set<number>();
const lines = new Output((line) => {
  const pid = Number(line.slice(1));
  if (line[0] === "+" && pid > 1) groups.add(pid);
  else groups.delete(pid);
});
for await (const chunk of Deno.stdin.readable) lines.add(new TextDecoder().decode(chunk));
groups.forEach(killGroup);
