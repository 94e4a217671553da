import type { Slots } from "../job/job.ts";
import { type Jobserver, joinJobserver } from "./jobserver.ts";

/** make's pipe is polled, because a blocking read could not be cancelled. */
const POLL_MS = 20;

/**
 * Hands out at most `limit` slots, in order of request. Under make, each slot after the first also takes a
 * token.
 */
export class SlotPool implements Slots {
  #held = 0;
  readonly #waiting = new Set<(slot: Disposable) => void>();
  #timer?: ReturnType<typeof setTimeout>;

  constructor(
    private readonly limit: number,
    readonly elastic: boolean,
    private readonly jobserver?: Jobserver,
  ) {}

  acquire(signal: AbortSignal): Promise<Disposable> {
    return new Promise((resolve, reject) => {
      signal.throwIfAborted();
      const grant = (slot: Disposable) => {
        signal.removeEventListener("abort", withdraw);
        resolve(slot);
      };
      const withdraw = () => {
        this.#waiting.delete(grant);
        this.#serve();
        reject(signal.reason);
      };
      signal.addEventListener("abort", withdraw, { once: true });
      this.#waiting.add(grant);
      this.#serve();
    });
  }

  #serve(): void {
    clearTimeout(this.#timer);
    for (const grant of this.#waiting) {
      if (this.#held >= this.limit) return;
      if (this.#held > 0 && this.jobserver?.take() === false) {
        return void (this.#timer = setTimeout(() => this.#serve(), POLL_MS));
      }
      this.#held++;
      this.#waiting.delete(grant);
      const slot = new DisposableStack();
      slot.defer(() => {
        if (--this.#held > 0) this.jobserver?.give();
        this.#serve();
      });
      grant(slot);
    }
  }
}

/** The slots of a run: `jobs` of them, or what GNU make allows, or one for each core. */
export async function openSlots(
  jobs?: number,
  makeflags: string = Deno.env.get("MAKEFLAGS") ?? "",
): Promise<Slots & Disposable> {
  const flags = makeflags.split(/(?:^|\s)--\s/)[0];
  const address = [...flags.matchAll(/--jobserver-(?:auth|fds)=((?:\\.|\S)+)/g)].at(-1)?.[1].replace(
    /\\(.)/g,
    "$1",
  );
  const jobserver = address && jobs !== 1 ? await joinJobserver(address) : undefined;
  // If make has a jobserver but does not pass it to this recipe, the recipe counts as one job.
  const allowed = jobserver
    ? Infinity
    : address
    ? 1
    : Number(/(?:^|\s)-j([1-9]\d*)/.exec(flags)?.[1]) || undefined;
  const limit = jobs ?? allowed;
  const pool = new SlotPool(limit ?? navigator.hardwareConcurrency, limit === undefined, jobserver);
  return Object.assign(pool, { [Symbol.dispose]: () => jobserver?.[Symbol.dispose]() });
}
