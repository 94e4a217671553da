import type { Status, TaskResult } from "../result/result.ts";

/** Each status, with the exit code that it gives when it is not expected. */
export const STATUS_CODES: Readonly<Record<Status, number>> = {
  PASS: 1,
  FAIL: 2,
  UNKNOWN: 4,
  TIMEOUT: 8,
  ERROR: 16,
  CANCELLED: 32,
};

/** For a warning under `--strict`. */
const STRICT_CODE = 64;

export function exitCodeOf(
  result: Pick<TaskResult, "status" | "expect" | "warnings">,
  strict = false,
): number {
  const unexpected = result.expect.includes(result.status) ? 0 : STATUS_CODES[result.status];
  return unexpected | (strict && result.warnings.length > 0 ? STRICT_CODE : 0);
}
