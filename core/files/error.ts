/** A location in a user's file. */
export interface Place {
  /** As the user named it. */
  readonly file: string;
  /** The first line is 1. */
  readonly line?: number;
  /** The text of that line, shown under the message. */
  readonly text?: string;
}

/** A mistake in the user's input. Only its message is shown, without a stack trace. */
export class InputError extends Error {
  /** For code that cannot use `instanceof`. */
  override readonly name: string = "InputError";

  /** The message is made of the place, the reason and the hint. */
  constructor(readonly reason: string, readonly place?: Place, readonly hint?: string) {
    super(describe(reason, place, hint));
  }
}

function describe(reason: string, place?: Place, hint?: string): string {
  const where = place ? `${place.file}${place.line === undefined ? "" : `:${place.line}`}: ` : "";
  const lines = [where + reason];
  if (place?.line !== undefined && place.text !== undefined) {
    lines.push(`  ${place.line} | ${place.text.length > 200 ? `${place.text.slice(0, 200)}…` : place.text}`);
  }
  if (hint) lines.push(hint);
  return lines.join("\n");
}

/** The message of anything thrown. */
export function messageOf(thrown: unknown): string {
  return thrown instanceof Error ? thrown.message : String(thrown);
}
