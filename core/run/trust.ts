/** `--no-exec`: what is refused once a task's sources are in place, and before any program sees them. */
import { join } from "path";
import { InputError } from "../files/error.ts";
import { statOf } from "../files/exists.ts";
import { readText } from "../files/text.ts";
import { refuseExecution } from "../frontend/yosys/commands.ts";
import type { Line, Task } from "../taskfile/task.ts";

/** The ways in which a source can make Yosys run code, by the text that each needs. */
const CODE_IN_SOURCES = { '"DPI': "a DPI import", _TECHMAP_DO_: "commands in a techmap file" };

export async function refuseCode({ script, file }: Task, workdir: string): Promise<void> {
  refuseExecution(script, file);
  // Without a script, Yosys reads nothing.
  if (script.length === 0) return;
  // A here-document makes a source of the script itself.
  refuseInSource(script, file);
  const root = join(workdir, "src");
  for (const name of filesUnder(root, "", new Set())) {
    const lines = (await readText(join(root, name))).split("\n");
    refuseInSource(lines.map((text, index) => ({ text, line: index + 1 })), name);
  }
}

function refuseInSource(lines: readonly Line[], file: string): void {
  for (const [mark, what] of Object.entries(CODE_IN_SOURCES)) {
    const found = lines.find(({ text }) => text.includes(mark));
    if (found) throw new InputError(`--no-exec refuses ${what}`, { file, ...found });
  }
}

/** Lists the files under a folder. It follows the links that `--link` makes, and visits each folder once. */
function filesUnder(root: string, name: string, seen: Set<string>): string[] {
  const path = join(root, name);
  const found = statOf(path);
  if (!found?.isDirectory) return found?.isFile ? [name] : [];
  const real = Deno.realPathSync(path);
  if (seen.has(real)) return [];
  seen.add(real);
  return [...Deno.readDirSync(path)].flatMap((entry) => filesUnder(root, join(name, entry.name), seen));
}
