import type { Slots } from "../job/job.ts";

/** Lets a task's solvers share the slot that the task holds, and take more slots when any are free. */
export class SolverSlots {
  #ownTaken = false;
  readonly #waiting = new Set<() => void>();

  constructor(private readonly slots: Slots) {}

  async take(signal: AbortSignal): Promise<Disposable> {
    if (this.slots.elastic) return { [Symbol.dispose]() {} };
    while (this.#ownTaken) {
      const ownFreed = new AbortController();
      const wake = () => ownFreed.abort();
      this.#waiting.add(wake);
      try {
        return await this.slots.acquire(AbortSignal.any([signal, ownFreed.signal]));
      } catch (error) {
        if (signal.aborted || !ownFreed.signal.aborted) throw error;
      } finally {
        this.#waiting.delete(wake);
      }
    }
    this.#ownTaken = true;
    return {
      [Symbol.dispose]: () => {
        this.#ownTaken = false;
        for (const wake of this.#waiting) wake();
      },
    };
  }
}

/** Resolves after a while, or rejects when the signal is aborted. */
export function pause(milliseconds: number, signal: AbortSignal): Promise<void> {
  return new Promise((resolve, reject) => {
    signal.throwIfAborted();
    const timer = setTimeout(resolve, milliseconds);
    signal.addEventListener("abort", () => {
      clearTimeout(timer);
      reject(signal.reason);
    }, { once: true });
  });
}

/** Runs optional work for a limited time. Gives `undefined` if that runs out. */
export async function within<T>(
  seconds: number,
  signal: AbortSignal,
  work: (signal: AbortSignal) => Promise<T>,
): Promise<T | undefined> {
  const limit = new AbortController();
  const timer = setTimeout(() => limit.abort(), seconds * 1000);
  try {
    return await work(AbortSignal.any([signal, limit.signal]));
  } catch (error) {
    if (signal.aborted || error !== limit.signal.reason) throw error;
  } finally {
    clearTimeout(timer);
  }
}

/**
 * Returns the first result that is not `undefined`, after stopping the other contenders and waiting for them.
 */
export async function firstAnswer<T>(
  signal: AbortSignal,
  contenders: readonly ((signal: AbortSignal) => Promise<T | undefined>)[],
): Promise<T | undefined> {
  const stop = new AbortController();
  const shared = AbortSignal.any([signal, stop.signal]);
  let outcome: { answer: T } | { error: unknown } | undefined;
  await Promise.all(contenders.map(async (contend) => {
    try {
      const answer = await contend(shared);
      if (answer === undefined) return;
      outcome ??= { answer };
    } catch (error) {
      outcome ??= { error };
    }
    stop.abort();
  }));
  if (outcome && "error" in outcome) throw outcome.error;
  return outcome?.answer;
}
