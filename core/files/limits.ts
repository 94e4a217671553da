const MiB = 1024 * 1024;

/** Sizes beyond which input is refused at once. Each is far above real use; docs/trust.md lists them. */
export const LIMITS = {
  taskFileBytes: 16 * MiB,
  /** Any other text that assay itself parses, after decompression. */
  textBytes: 480 * MiB,
  tasksPerFile: 100_000,
  depth: 1_000_000,
  pycodeSeconds: 60,
  mutants: 100_000,
  /** Depth of brackets, blocks, includes, macros and named properties. */
  nesting: 200,
  /** Tokens that the macros of one file, or the names in one assertion, may expand to. */
  expansion: 5_000_000,
} as const;
