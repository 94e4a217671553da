import { dirname, relative } from "path";
import { InputError } from "../../core/files/error.ts";
import { SEPARATOR } from "../../core/files/separators.ts";
import type { Survey } from "./survey.ts";

/** Each task is named after its mode. */
const PURPOSES = {
  bmc: "does an assertion fail in the first steps?",
  prove: "does every assertion hold in all steps?",
  live: "does every s_eventually come true?",
  cover: "can every cover be reached?",
} as const;

const RESET_COMMENT = "# This holds in step 0 only. See the options reset_cycles and reset_again.";

export function tasksFor({ has }: Survey): (keyof typeof PURPOSES)[] {
  const wanted = { bmc: has.assert || !has.cover, prove: has.assert, live: has.live, cover: has.cover };
  return (["bmc", "prove", "live", "cover"] as const).filter((task) => wanted[task]);
}

/**
 * The text of a task file for the current folder. `src/` keeps the sources' layout, so that includes still
 * work.
 */
export function taskFileText(survey: Survey): string {
  const { top, sources, companions, includeFolders, reset } = survey;
  const files = [...sources, ...companions];
  const root = commonFolder([...files.map((file) => dirname(file)), ...includeFolders]);
  const tasks = tasksFor(survey);
  const sections = {
    tasks,
    options: [
      ...tasks.map((task) => `${task}: mode ${task}`),
      "depth 20",
      ...reset ? [RESET_COMMENT, `reset ${reset}`] : [],
    ],
    engines: ["auto"],
    script: [
      ...includeFolders.map((folder) => `read -incdir ${pathWord(root, folder)}`),
      ...sources.map((file) => `read -formal ${pathWord(root, file)}`),
      `prep -top ${top}`,
    ],
    files: files.map((file) => {
      const [name, source] = [pathWord(root, file), pathWord(".", file)];
      return name === source && !name.includes("/") ? name : `${name} ${source}`;
    }),
  };
  const head = tasks.map((task) => `# ${task}: ${PURPOSES[task]}\n`).join("");
  const body = Object.entries(sections).map(([name, lines]) => `[${name}]\n${lines.join("\n")}\n`);
  return [head, ...body].join("\n");
}

function commonFolder(folders: readonly string[]): string {
  let common = folders[0];
  const isOutside = (folder: string) => relative(common, folder).split(SEPARATOR)[0] === "..";
  while (folders.some(isOutside)) common = dirname(common);
  return common;
}

function pathWord(from: string, path: string): string {
  const word = relative(from, path).replaceAll(SEPARATOR, "/") || ".";
  if (!/[\s#$;"]|^[~[-]/.test(word)) return word;
  const hint = "Rename it, or run assay init inside the folder with that name.";
  throw new InputError("a task file cannot name a path with spaces or punctuation", { file: word }, hint);
}
