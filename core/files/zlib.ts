import type * as Zlib from "node:zlib";

/** `node:zlib`, loaded on first use. It brings Node's streams along, which take 5% of a small task's time. */
export function zlib(): typeof Zlib {
  return process.getBuiltinModule("node:zlib");
}
