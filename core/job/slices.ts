/** Long computations that a timeout or a signal can stop. Each is a generator that yields wherever it may pause. */
export type Slices<Result> = Generator<void, Result, void>;

/** How long a computation may keep timers and signals waiting. */
const SLICE_MS = 50;

export function atOnce<Result>(work: Slices<Result>): Result {
  for (;;) {
    const { done, value } = work.next();
    if (done) return value;
  }
}

/** Lets timers and signals in between the slices, and rejects once `signal` is aborted. */
export async function inSlices<Result>(work: Slices<Result>, signal: AbortSignal): Promise<Result> {
  for (let resumed = performance.now();;) {
    const { done, value } = work.next();
    if (performance.now() - resumed > SLICE_MS) {
      await new Promise((resolve) => setTimeout(resolve, 0));
      resumed = performance.now();
    }
    signal.throwIfAborted();
    if (done) return value;
  }
}

/** Does something for each item, and may pause after every few hundred. */
export function* forEach<Item>(items: Iterable<Item>, action: (item: Item) => void): Slices<void> {
  let count = 0;
  for (const item of items) {
    action(item);
    if (++count % 512 === 0) yield;
  }
}

/** One slice of work that cannot be divided. */
export function* slice<Result>(work: () => Result): Slices<Result> {
  const result = work();
  yield;
  return result;
}
