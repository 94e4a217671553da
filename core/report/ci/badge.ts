import type { TaskResult } from "../../result/result.ts";
import { runVerdict } from "../view/wording.ts";

const COLOURS: Readonly<Record<string, string>> = { pass: "#14713a", fail: "#bd1f2d", unknown: "#875500" };

/** A status badge for a README. It holds only counts and fixed words. */
export function badge(results: readonly TaskResult[]): string {
  const { tone } = runVerdict(results);
  const bad = results.filter(({ exitCode }) => exitCode !== 0).length;
  const text = results.length === 0
    ? "no tasks"
    : bad === 0
    ? `${results.length} passing`
    : `${bad} of ${results.length} ${tone === "fail" ? "failing" : "undecided"}`;
  const [left, right] = [50, Math.round(text.length * 6.3) + 14];
  return `<svg xmlns="http://www.w3.org/2000/svg" width="${
    left + right
  }" height="20" role="img" aria-label="formal: ${text}">
<title>formal: ${text}</title>
<rect width="${left + right}" height="20" rx="3" fill="${COLOURS[tone] ?? "#57616e"}"/>
<path d="M3 0H${left}V20H3a3 3 0 0 1-3-3V3a3 3 0 0 1 3-3z" fill="#444c56"/>
<g fill="#fff" font-family="Verdana, DejaVu Sans, sans-serif" font-size="11" text-anchor="middle">
<text x="${left / 2}" y="14">formal</text>
<text x="${left + right / 2}" y="14">${text}</text>
</g>
</svg>
`;
}
