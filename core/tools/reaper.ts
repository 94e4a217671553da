/**
 * A program of its own. It reads `+PID` and `-PID` lines, and when its input closes, as it does however
 * assay ends, kills the process groups still listed.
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
