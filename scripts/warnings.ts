/** `deno task warnings`: writes docs/warnings.md from the table of warning codes. */
import { join } from "path";
import { WARNINGS } from "../core/result/warnings.ts";

const INTRODUCTION = `# Warnings

A warning says that a status may be wrong, or may mean less than it seems to. It has a stable code, and appears in the terminal, in \`result.json\` and in the report. \`--strict\` makes any warning fail the run, unless it is [waived](verdicts.md#waivers). \`deno task warnings\` writes this page from \`core/result/warnings.ts\`.
`;

/** The text of docs/warnings.md. */
export function warningsPage(): string {
  const sections = Object.entries(WARNINGS).map(([heading, codes]) => {
    const rows = Object.entries(codes).map(([code, meaning]) => `| \`${code}\` | ${meaning} |\n`);
    return `## ${heading}\n\n| Code | Meaning |\n| --- | --- |\n${rows.join("")}`;
  });
  return [INTRODUCTION, ...sections].join("\n");
}

if (import.meta.main) {
  Deno.writeTextFileSync(join(import.meta.dirname!, "../docs/warnings.md"), warningsPage());
}
