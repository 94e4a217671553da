import { dirname, join } from "path";
import { Unsupported } from "./builder.ts";
import type { Rig } from "./rig.ts";
import { type Bench, runIn, type Simulator } from "./simulator.ts";

/** The runtime's folder under `include` in Yosys's share folder. It moved in Yosys 0.36. */
const RUNTIME = "backends/cxxrtl/runtime";
const HEADERS = ["cxxrtl/cxxrtl.h", "cxxrtl/capi/cxxrtl_capi.h"];
const OLD_HEADER = "backends/cxxrtl/cxxrtl.h";

export const cxxrtl: Simulator = {
  title: "CXXRTL",
  needs: ["c++"],
  install: "install a C++ compiler (g++ or clang++), or name one in CXX",
  // Deep inlining makes the compiler slow, and the run is short.
  backEnd: ["write_cxxrtl -O4 -g0 rig.cc"],
  async run(rig, steps, bench) {
    const include = await includeFolder(bench);
    Deno.writeTextFileSync(join(bench.folder, "bench.cc"), benchText(rig, steps));
    const compile = ["-std=c++14", "-O0", "-w", "-I", include, "-o", "bench", "bench.cc"];
    await runIn(bench, await bench.tools.require("c++"), compile);
    return await runIn(bench, await bench.tools.require(join(bench.folder, "bench")), []);
  },
};

/** The headers must be those of the Yosys that wrote the code. */
async function includeFolder(bench: Bench): Promise<string> {
  const yosys = await bench.tools.require("yosys");
  if (!yosys.path) {
    Deno.mkdirSync(join(bench.folder, dirname(HEADERS[1])), { recursive: true });
    const copies = HEADERS.map((header) => `write_file ${header} /share/include/${RUNTIME}/${header}`);
    await runIn(bench, yosys, ["-q", "-p", copies.join("; ")]);
    return ".";
  }
  const home = dirname(Deno.realPathSync(yosys.path));
  for (const share of ["share", "../share/yosys"]) {
    const include = join(home, share, "include");
    if (exists(join(include, RUNTIME, HEADERS[0]))) return join(include, RUNTIME);
    if (exists(join(include, OLD_HEADER))) return include;
  }
  throw new Unsupported(
    `${yosys.path} has no CXXRTL headers; install them (the package yosys-dev), or pass --toolchain embedded`,
  );
}

function exists(path: string): boolean {
  try {
    return Deno.statSync(path).isFile;
  } catch {
    return false;
  }
}

function benchText({ inputs, outputs }: Rig, steps: number): string {
  return `#include <fstream>
#include <iostream>
#include "rig.cc"

template <size_t N> uint32_t *given(cxxrtl::value<N> &port) { return port.data; }
template <size_t N> uint32_t *given(cxxrtl::wire<N> &port) { return port.next.data; }
template <size_t N> uint32_t *shown(cxxrtl::value<N> &port) { return port.data; }
template <size_t N> uint32_t *shown(cxxrtl::wire<N> &port) { return port.curr.data; }

void scan(std::istream &file, uint32_t *words) {
  std::string digits;
  file >> digits;
  for (size_t bit = 0; bit < digits.size(); bit++) {
    if (bit % 32 == 0) words[bit / 32] = 0;
    words[bit / 32] |= uint32_t(digits[digits.size() - 1 - bit] == '1') << bit % 32;
  }
}

void print(const uint32_t *words, size_t width) {
  std::cout << ' ';
  while (width--) std::cout << (words[width / 32] >> width % 32 & 1);
}

cxxrtl_design::p_rig rig;

// The first step may move the registers; the second then works out what follows from them.
void settle(uint32_t clock) {
  *given(rig.p_clock) = clock;
  rig.step();
  rig.step();
}

int main() {
  std::ifstream file("inputs.txt");
  for (long step = 0; step < ${steps}; step++) {
${inputs.map((_, index) => `    scan(file, given(rig.p_i${index}));`).join("\n")}
    settle(0);
    std::cout << '=';
${outputs.map(({ width }, index) => `    print(shown(rig.p_o${index}), ${width});`).join("\n")}
    std::cout << '\\n';
    settle(1);
  }
}
`;
}
