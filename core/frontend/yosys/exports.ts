import { MODES } from "../../result/modes.ts";
import { join } from "path";
import { InputError } from "../../files/error.ts";
import type { Job } from "../../job/job.ts";
import type { Options } from "../../taskfile/task.ts";
import { describeExit } from "../../tools/lines.ts";
import { runYosys } from "./run.ts";

const MODEL_NAME =
  /^(?:base|prep|aig|aig_fold|btor(?:_syn)?(?:_nomem)?|smt2(?:_syn)?(?:_nomem)?(?:_stbv|_stdt)?)$/;

/** For `make_model` and for yosys-smtbmc: writes one of the model files that SBY writes, under SBY's name for it. */
export async function exportModel(job: Job, name: string): Promise<void> {
  const { options, file } = job.task;
  if (!MODEL_NAME.test(name)) {
    const hint =
      "make_model takes base, prep, aig, aig_fold, smt2[_syn][_nomem][_stbv|_stdt] and btor[_syn][_nomem].";
    throw new InputError(`unknown model "${name}"`, { file }, hint);
  }
  if (name === "base" || name === "prep") return;
  const yosys = await job.tools.require("yosys");
  await runYosys(job, `design_${name.startsWith("aig") ? "aiger" : name}`, [
    "read_rtlil ../model/design_prep.il",
    ...propertiesOfMode(options),
    "delete */t:$print",
    ...(/^Yosys 0\.23\b/.test(await yosys.version()) ? [] : ["formalff -hierarchy", "formalff -assume"]),
    ...(name.startsWith("aig")
      ? aigerPasses(options)
      : name.startsWith("btor")
      ? btorPasses(name, options)
      : smtPasses(name)),
  ]);
  if (name !== "aig_fold") return;
  const commands = `read_aiger design_aiger.aig; fold${
    options.aigfolds ? " -s" : ""
  }; strash; write_aiger design_aiger_fold.aig`;
  const abc = await job.tools.require("abc");
  const exit = await abc.start(["-s", "-q", commands], {
    cwd: join(job.workdir, "model"),
    signal: job.signal,
  }).exited;
  if (exit.code !== 0) throw new InputError(`ABC could not fold the model: ${describeExit(exit)}`);
}

function propertiesOfMode({ mode, cover_assert, skip_prep }: Options): string[] {
  const { checks } = MODES[mode];
  if (!checks || skip_prep) return [];
  if (checks === "live") return ["chformal -assert2assume", "chformal -cover -remove"];
  return [`chformal -live -fair ${checks !== "cover" ? "-cover" : cover_assert ? "" : "-assert"} -remove`];
}

function encodingPasses(name: string): string[] {
  return [
    ...(name.includes("_nomem") ? ["memory_map -formal", "formalff -setundef -clk2ff -ff2anyinit"] : []),
    ...(name.includes("_syn") ? ["techmap", "opt -fast", "abc", "opt_clean"] : []),
    "dffunmap",
  ];
}

function smtPasses(name: string): string[] {
  const state = /_(stbv|stdt)$/.exec(name)?.[1];
  return [
    ...encodingPasses(name),
    `write_smt2 ${state ? `-${state} ` : ""}-wires ../model/design_${name}.smt2`,
  ];
}

const FLATTEN = ["flatten", "setundef -undriven -anyseq", "delete -output"];

function btorPasses(name: string, { mode }: Options): string[] {
  const write = (flags: string, stem: string) =>
    `write_btor ${flags} ${MODES[mode].checks === "cover" ? "-c" : ""} -i ${stem}.info ${stem}.btor`;
  const stem = `../model/design_${name}`;
  return [...FLATTEN, "opt -fast", ...encodingPasses(name), write("", stem), write("-s", `${stem}_single`)];
}

function aigerPasses({ aigvmap, aigsyms }: Options): string[] {
  const stem = "../model/design_aiger";
  const maps = `${aigvmap ? "-vmap" : "-map"} ${stem}.aim ${aigsyms ? "-symbols" : ""} -ywmap ${stem}.ywa`;
  return [
    ...FLATTEN,
    "setattr -unset keep",
    "opt -full; techmap; opt -fast",
    "memory_map -formal; formalff -clk2ff -ff2anyinit",
    "simplemap; dffunmap; aigmap; opt_clean",
    `write_aiger -I -B -zinit -no-startoffset ${maps} ${stem}.aig`,
  ];
}
