/** What one job of the array does on its node. */
import { setTimeout as sleep } from "node:timers/promises";
import { openToolchain } from "../../tools/open.ts";
import type { RunEvent } from "../executor.ts";
import { type Host, runTask } from "../run_task.ts";
import { SlotPool } from "../slots.ts";
import { checkWorkdir, withdrawVerdict } from "../workdir/claim.ts";
import { eventsOf, type Instruction, instructionsOf, type Order } from "./spool.ts";

const EXCHANGE_MS = 250;
const SIGNAL_LAG_MS = 1000;

/** An NFS server keeps a lost machine's locks for 90 s. */
const LOCK_WAIT_MS = 120_000;

/** Runs the task of one attempt, and tells the run what happens. Interrupted, it leaves no status. */
export async function runAttempt(
  spool: string,
  attempt: number,
  engines: Host["engines"],
  interrupted: AbortSignal,
): Promise<void> {
  const [instructions, events] = [instructionsOf(spool, attempt), eventsOf(spool, attempt)];
  const [order, ...later] = instructions.receive() as [Order, ...Instruction[]];
  const [stopper, canceller] = [new AbortController(), new AbortController()];
  const signal = AbortSignal.any([interrupted, stopper.signal]);
  const unsent: RunEvent[] = [];
  const obey = (instruction: Instruction) =>
    instruction.kind === "cancel" ? canceller.abort(instruction.reason) : stopper.abort();
  const exchange = () => {
    try {
      instructions.receive().forEach(obey);
      if (unsent.length > 0) events.send(unsent);
      unsent.length = 0;
    } catch (error) {
      // A missing file means that the run has ended. Any other error may be temporary, so the next exchange
      // tries again.
      if (error instanceof Deno.errors.NotFound) stopper.abort();
    }
  };
  later.forEach(obey);

  await using held = new AsyncDisposableStack();
  held.defer(exchange);
  held.adopt(setInterval(exchange, EXCHANGE_MS), clearInterval);
  Deno.chdir(order.cwd);
  const { assignment, retry } = order;
  const settings = retry ? { ...order.settings, force: true } : order.settings;
  if (retry) await waitForWorkdir(order, signal);
  if (signal.aborted) return;

  const tools = held.use(openToolchain(order.toolchain));
  const slots = new SlotPool(order.cores, false);
  held.use(await slots.acquire(signal));
  const emit = (event: RunEvent) => {
    unsent.push(event);
    // Send this event at once, so that a job that dies early can be told from one that never started.
    if (event.kind === "started") exchange();
  };
  const control = { signal, emit, cancelled: canceller.signal };
  const result = await runTask(assignment, settings, { tools, engines, slots, shared: new Map() }, control);
  if (!result) return;
  if (result.status === "ERROR" || result.status === "UNKNOWN") {
    // Slurm ends a job by signalling each of its processes, so a solver's death may be seen before our own signal.
    await sleep(SIGNAL_LAG_MS);
    if (interrupted.aborted) return withdrawVerdict(assignment);
  }
  emit({ kind: "finished", workdir: assignment.workdir, result });
}

/** If the directory is still not free after this, the task ends as ERROR and says why. */
async function waitForWorkdir({ assignment }: Order, signal: AbortSignal): Promise<void> {
  for (const deadline = Date.now() + LOCK_WAIT_MS; Date.now() < deadline && !signal.aborted;) {
    try {
      return checkWorkdir(assignment, { force: true });
    } catch {
      await sleep(EXCHANGE_MS);
    }
  }
}
