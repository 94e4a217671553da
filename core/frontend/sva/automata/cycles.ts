/** Finds the cycles of an automaton. */
import { OUTSIDE, type Transition } from "./states.ts";

/** The strongly connected components that hold a cycle, by Kosaraju's two searches. */
export function cycles(count: number, transitions: readonly Transition[]): number[][] {
  const [forward, backward] = [0, 1].map(() => Array.from({ length: count }, (): number[] => []));
  for (const { from, to } of transitions.filter(({ to }) => to !== OUTSIDE)) {
    forward[from].push(to);
    backward[to].push(from);
  }
  const finished: number[] = [];
  const seen = new Set([OUTSIDE]);
  for (const stack = [{ state: OUTSIDE, next: 0 }]; stack.length > 0;) {
    const top = stack[stack.length - 1];
    const state = forward[top.state][top.next++];
    if (state === undefined) finished.push(stack.pop()!.state);
    else if (!seen.has(state)) {
      seen.add(state);
      stack.push({ state, next: 0 });
    }
  }
  return finished.reverse().flatMap((root) => {
    if (!seen.delete(root)) return [];
    const component = [root];
    for (const state of component) component.push(...backward[state].filter((from) => seen.delete(from)));
    return component.length > 1 || forward[root].includes(root) ? [component] : [];
  });
}
