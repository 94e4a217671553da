/** A BTOR2 or AIGER file that is named in place of a task file stands for a task that checks it. */
import { absolute } from "../files/absolute.ts";
import { readBytes } from "../files/text.ts";
import { basename } from "path";

export const MODEL_EXTENSION = /\.(btor2?|aig|aag)(\.gz)?$/i;

/** The text of that task. It is in mode live if the model has justice properties and no bad states. */
export async function modelTaskText(file: string): Promise<string> {
  const btor = /^btor/i.test(MODEL_EXTENSION.exec(file)![1]);
  const text = new TextDecoder("latin1").decode(await readBytes(file));
  const live = btor
    ? /^\s*\d+\s+justice\b/m.test(text) && !/^\s*\d+\s+bad\b/m.test(text)
    : /^a[ai]g( \d+){5} 0 \d+ [1-9]/.test(text);
  const name = basename(file).replace(/[^\w.-]/g, "_");
  return [
    `[options]\nmode ${live ? "live" : "prove"}\n`,
    `[script]\n${btor ? "read_btor" : "read_aiger_model"} ${name}\n`,
    `[files]\n${name} "${absolute(file)}"\n`,
  ].join("\n");
}
