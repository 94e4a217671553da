/** One run of the embedded Yosys or ABC, sent to the host process as a line of JSON. */
export interface Request {
  readonly tool: "yosys" | "abc";
  readonly args: readonly string[];
  readonly cwd: string;
  readonly env: Readonly<Record<string, string>>;
}

/** The host's lines in answer. `code` ends a run. */
export type Reply =
  | { readonly out: string }
  | { readonly err: string }
  | { readonly code: number; readonly reads: readonly string[] };

/** A file with this name in the host's folder tells the host to abort the current run but keep running. */
export const CANCEL_FILE = "cancel";
