/** Synopsys's educational 32 nm and 90 nm libraries, which have the same cells under other pin names. */
import type { Library } from "./cell.ts";
import { type Family, FULL_ADDER, libraryOf, numbered, twoLevel } from "./family.ts";

interface PinNames {
  /** What precedes the number of a gate's input. */
  readonly input: string;
  readonly output: string;
  readonly inverted: string;
  /** The input and the output of a buffer, and the output of an inverter. */
  readonly buffer: readonly [string, string, string];
  readonly select: string;
  readonly enable: string;
  readonly shifter: readonly [string, string];
  readonly decoder: readonly [string, string, string];
}

export function saed32(): Library {
  const pins: PinNames = {
    input: "A",
    output: "Y",
    inverted: "Y",
    buffer: ["A", "Y", "Y"],
    select: "S0",
    enable: "EN",
    shifter: ["A", "Y"],
    decoder: ["A0", "A1", "Y"],
  };
  return libraryOf("saed32", families(pins), "{_RVT,_LVT,_HVT}");
}

export function saed90(): Library {
  const pins: PinNames = {
    input: "IN",
    output: "Q",
    inverted: "QN",
    buffer: ["INP", "Z", "ZN"],
    select: "S",
    enable: "ENB",
    shifter: ["D", "Q"],
    decoder: ["IN1", "IN2", "Q"],
  };
  return libraryOf("saed90", families(pins), "{,_LVT,_HVT}");
}

function families(pins: PinNames): Family[] {
  return [...gates(pins), ...specialCells(pins), ...flipFlops(), ...latches()];
}

function gates({ input, output, inverted, select, buffer: [a, z, zn], decoder }: PinNames): Family[] {
  const gate = (names: string, count: number, pin: string, drives: (ins: string[]) => string): Family => {
    const ins = numbered(input, count);
    return { names, inputs: ins.join(" "), outputs: { [pin]: drives(ins) } };
  };
  const simple = [2, 3, 4].flatMap((n) => [
    gate(`AND${n}X{1,2,4}`, n, output, (ins) => ins.join("&")),
    gate(`OR${n}X{1,2,4}`, n, output, (ins) => ins.join("|")),
    gate(`NAND${n}X{0,1${n < 4 ? ",2,4" : ""}}`, n, inverted, (ins) => `!(${ins.join("&")})`),
    gate(`NOR${n}X{0,1${n < 4 ? ",2,4" : ""}}`, n, inverted, (ins) => `!(${ins.join("|")})`),
  ]);
  const parity = [2, 3].flatMap((n) => [
    gate(`XOR${n}X{1,2}`, n, output, (ins) => ins.join("^")),
    gate(`XNOR${n}X{1,2}`, n, output, (ins) => `!(${ins.join("^")})`),
  ]);
  const compound = ["21", "22", "221", "222"].flatMap((shape) => {
    const groups = [...shape].map((size, i) => numbered(input, Number(size), 2 * i + 1));
    return ["AO", "OA", "AOI", "OAI"].map((kind) => {
      const drives = twoLevel(groups, kind[0] === "A" ? "&|" : "|&", kind.endsWith("I"));
      const pin = kind.endsWith("I") ? inverted : output;
      return gate(`${kind}${shape}X{1,2}`, groups.flat().length, pin, () => drives);
    });
  });
  const [i1, i2, i3, i4] = numbered(input, 4);
  const [low, high, y] = decoder;
  return [
    ...simple,
    ...parity,
    ...compound,
    ...["NBUFFX{2,4,8,16,32}", "AOBUFX{1,2,4}", "DELLN{1,2,3}X2"]
      .map((names) => ({ names, inputs: a, outputs: { [z]: a } })),
    ...["INVX{0,1,2,4,8,16,32}", "IBUFFX{2,4,8,16,32}", "AOINVX{1,2,4}"]
      .map((names) => ({ names, inputs: a, outputs: { [zn]: `!${a}` } })),
    { names: "MUX21X{1,2}", inputs: `${i1} ${i2} ${select}`, outputs: { [output]: `${select}?${i2}:${i1}` } },
    {
      names: "MUX41X{1,2}",
      inputs: `${i1} ${i2} ${i3} ${i4} S0 S1`,
      // S0 is the more significant select bit.
      outputs: { [output]: `S0?(S1?${i4}:${i3}):(S1?${i2}:${i1})` },
    },
    {
      names: "DEC24X{1,2}",
      inputs: `${low} ${high}`,
      outputs: Object.fromEntries(
        [0, 1, 2, 3].map((n) => [y + n, `${n & 1 ? "" : "!"}${low}&${n & 2 ? "" : "!"}${high}`]),
      ),
    },
    { names: "HADDX{1,2}", inputs: "A0 B0", outputs: { SO: "A0^B0", C1: "A0&B0" } },
    { names: "FADDX{1,2}", inputs: "A B CI", outputs: { S: FULL_ADDER.S, CO: FULL_ADDER.CO } },
  ];
}

function specialCells({ buffer: [a, z, zn], enable, shifter: [d, q] }: PinNames): Family[] {
  const shifters = ["LSUP#X{1,2,4,8}", "LSDN#{,SS}X{1,2,4,8}"].flatMap((names): Family[] => [
    { names: names.replace("#", ""), inputs: d, outputs: { [q]: d } },
    { names: names.replace("#", "EN"), inputs: `${enable} ${d}`, outputs: { [q]: `${d}|!${enable}` } },
    { names: names.replace("#", "ENCL"), inputs: `${enable} ${d}`, outputs: { [q]: `${d}&${enable}` } },
  ]);
  return [
    ...shifters,
    { names: "TIEH", outputs: { [z]: "1" } },
    { names: "TIEL", outputs: { [zn]: "0" } },
    {
      names: "TNBUFFX{1,2,4,8,16,32}",
      inputs: `${a} ${enable}`,
      outputs: { [z]: a },
      threeState: `!${enable}`,
    },
    { names: "ISOLAND{,AO}X{1,2,4,8}", inputs: "ISO D", outputs: { Q: "D&!ISO" } },
    { names: "ISOLOR{,AO}X{1,2,4,8}", inputs: "ISO D", outputs: { Q: "D|ISO" } },
    { names: "{HEAD,FOOT}X{2,4,8,16,32}", inputs: "SLEEP" },
    { names: "{HEAD,FOOT}2X{2,4,8,16,32}", inputs: "SLEEP", outputs: { SLEEPOUT: "SLEEP" } },
    { names: "ANTENNA", inputs: "INP" },
    { names: "CLOAD1", inputs: a },
    { names: "BUSKP", inouts: a, classes: ["tri-state"] },
    { names: "BSLEX{1,2,4}", inputs: enable, inouts: "INOUT1 INOUT2", classes: ["tri-state"] },
    { names: "PGX{1,2,4}", inputs: "INN INP", inouts: "INQ1 INQ2", classes: ["tri-state"] },
    { names: "{N,P}MT{1,2,3}", inputs: "G", inouts: "D S", classes: ["tri-state"] },
    { names: "{DCAP,SHFILL1,SHFILL2,SHFILL3,SHFILL64,SHFILL128}", classes: ["fill"] },
    { names: "DHFILL{H2,HL2,HLH2,LHL2,HLHLS11}", classes: ["fill"] },
  ];
}

/** The endings that name a cell's set and reset pins; a final N or Q leaves it one output. */
function variant(ending: string): { controls: string[]; outputs: Record<string, string> } {
  const controls = [...(ending.includes("R") ? ["RSTB"] : []), ...(ending.includes("S") ? ["SETB"] : [])];
  const outputs: Record<string, string> = {};
  if (!ending.endsWith("N")) outputs.Q = "IQ";
  if (!ending.endsWith("Q")) outputs.QN = "IQN";
  return { controls, outputs };
}

function flipFlops(): Family[] {
  const plain = ["", "AR", "AS", "ASR"];
  const rows: [stem: string, endings: string[]][] = [
    ["DFF", [...plain, "SSR"]],
    ["DFFN", [...plain, "ASRN", "ASRQ"]],
    ["SDFF", [...plain, "SSR", "ASRS"]],
    ["SDFFN", plain],
    ...["AODFF", "AODFFN"].map((stem): [string, string[]] => [stem, ["AR"]]),
    ...["RDFF", "RDFFN", "RSDFF", "RSDFFN"].flatMap((stem): [string, string[]][] => [
      [stem, ["", "AR"]],
      [`${stem}SR`, [...plain, ...(stem.endsWith("N") ? ["ASRN", "ASRQ"] : ["SSR"])]],
    ]),
  ];
  return rows.flatMap(([stem, endings]) => endings.map((ending) => flipFlop(stem, ending)));
}

function flipFlop(stem: string, ending: string): Family {
  const { controls, outputs } = variant(ending);
  const scan = stem.includes("SDFF");
  const synchronous = ending === "SSR";
  const retention = stem.endsWith("SR") ? ["NRESTORE", "SAVE"] : stem.startsWith("R") ? ["RETN"] : [];
  // Power-down is not modelled. Retaining or restoring asserts both set and clear, which makes the bit
  // unknown.
  const asynchronous = (pin: string) =>
    [...(synchronous ? [] : controls.filter((control) => control === pin)), ...retention.slice(0, 1)]
      .map((control) => `!${control}`).join("|");
  const data = synchronous ? "RSTB&(D|!SETB)" : "D";
  const scanPins = !scan ? [] : synchronous ? ["SI", "SE"] : ["SE", "SI"];
  return {
    names: `${stem}${ending}X{1,2}`,
    inputs: [synchronous ? "CLK D" : "D CLK", ...retention, ...controls, ...scanPins].join(" "),
    outputs: ending === "ASRS" ? { ...outputs, SO: "IQ" } : outputs,
    storage: {
      kind: "flip-flop",
      next: scan ? `SE?SI:(${data})` : data,
      clock: stem.includes("DFFN") ? "!CLK" : "CLK",
      clear: asynchronous("RSTB"),
      preset: asynchronous("SETB"),
    },
    scan: scan ? { input: "SI", enable: "SE" } : undefined,
  };
}

function latches(): Family[] {
  const data = ["ATCH", "AR", "AS", "ASR", "ASRN", "ASRQ"].map((ending): Family => {
    const { controls, outputs } = variant(ending);
    const [clear, preset] = ["RSTB", "SETB"].map((pin) => controls.includes(pin) ? `!${pin}` : "");
    return {
      names: `L${ending}X{1,2}`,
      inputs: ["D", "CLK", ...controls.toReversed()].join(" "),
      outputs,
      storage: { kind: "latch", next: "D", clock: "CLK", clear, preset },
    };
  });
  const gate = (names: string, clock: string, next: string, GCLK: string): Family => (
    {
      names,
      inputs: "SE EN CLK",
      outputs: { GCLK },
      storage: { kind: "latch", next, clock },
      classes: ["clock", "test"],
    }
  );
  return [
    ...data,
    { names: "LNANDX{1,2}", inputs: "SIN RIN", outputs: { Q: "", QN: "" }, classes: ["latch"] },
    gate("CGLPPRX{2,8}", "!CLK", "EN|SE", "CLK&IQ"),
    gate("CGLPPSX{2,4,8,16}", "!CLK", "EN", "CLK&(IQ|SE)"),
    gate("CGLNPRX{2,8}", "CLK", "EN|SE", "CLK|!IQ"),
    gate("CGLNPSX{2,4,8,16}", "CLK", "EN", "CLK|!(IQ|SE)"),
  ];
}
