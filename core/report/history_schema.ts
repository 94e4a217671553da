import { z } from "zod";
import { InputError, messageOf } from "../files/error.ts";
import { type PropertyResult, type Status, taskResultSchema } from "../result/result.ts";
import type { Named } from "./identity.ts";

/** What a history keeps of one task in one run. */
export interface TaskRecord extends Named {
  readonly id: string;
  readonly status: Status;
  /** Its exit code was 0. */
  readonly ok: boolean;
  readonly seconds: number;
  readonly cached: boolean;
  /** Kept only in the two latest records of a task. */
  readonly properties?: Readonly<Record<string, PropertyResult["status"]>>;
}

export interface RunRecord {
  readonly startedAt: string;
  readonly tasks: readonly TaskRecord[];
}

/** The history file. The oldest run comes first. */
export interface History {
  readonly schema: 1;
  readonly runs: readonly RunRecord[];
}

const { file, task, status, seconds, cached, properties } = taskResultSchema.shape;

const historySchema = z.object({
  schema: z.literal(1),
  runs: z.array(z.object({
    startedAt: z.string(),
    tasks: z.array(z.object({
      id: z.string(),
      file,
      task,
      status,
      ok: z.boolean(),
      seconds,
      cached,
      properties: z.record(z.string(), properties.element.shape.status).optional(),
    })),
  })),
});

/** Parses the text of a history file. */
export function checkHistory(text: string, file: string): History {
  const refuse = (cause: string) =>
    new InputError(
      `not a history file of this version of assay: ${cause}`,
      { file },
      "It was left as it is. Name another file, or remove it to start a new history.",
    );
  let json: unknown;
  try {
    json = JSON.parse(text);
  } catch (error) {
    throw refuse(messageOf(error));
  }
  const checked = historySchema.safeParse(json);
  if (checked.success) return checked.data;
  const { path, message } = checked.error.issues[0];
  throw refuse(path.length > 0 ? `${path.join(".")}: ${message}` : message);
}
