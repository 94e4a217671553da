/** The entry point of the process that each Slurm job runs. */
import { runAttempt } from "../../core/run/slurm/worker.ts";
import { builtInEngines } from "../../api.ts";
import { Interrupt } from "./interrupt.ts";

const [spool, firstAttempt, index] = Deno.args;
const interrupt = new Interrupt();
await runAttempt(spool, Number(firstAttempt) + Number(index), builtInEngines, interrupt.signal);
Deno.exit(interrupt.exitCode);
