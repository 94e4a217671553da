/** The number after "0." in what `yosys --version` prints. An unknown or later form counts as the newest. */
export function releaseOf(version: string): number {
  return Number(/^Yosys 0\.(\d+)/.exec(version)?.[1] ?? Infinity);
}
