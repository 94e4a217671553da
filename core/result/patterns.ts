import { z } from "zod";

/** What `mode pattern` adds to `result.json`. */
export const patternFields = {
  patterns: z.object({
    total: z.number(),
    matched: z.number(),
    failing: z.array(z.number()).describe("The index of every pattern with a mismatch"),
    mismatches: z.array(
      z.object({
        pattern: z.number(),
        cell: z.string(),
        expected: z.string(),
        actual: z.string(),
        arrival: z.number().optional().describe(
          "When the right value settled, if that was after the capture",
        ),
      }),
    ).describe("The first mismatches, by pattern and scan cell or port"),
    compared: z.number().optional().describe("How many expected values were compared"),
    activity: z.object({ transitions: z.number(), hazards: z.number() }).optional()
      .describe("With logic 8: the compared values that are R or F, and those that are P or N"),
  }).optional(),
  timing: z.object({
    latestArrival: z.number(),
    earliestArrival: z.number().optional(),
    capture: z.number().optional(),
    prematureCaptures: z.number(),
    overflows: z.number(),
    histogram: z.array(z.object({ from: z.number(), to: z.number(), count: z.number() })),
    slowestPath: z.array(z.object({ cell: z.string(), type: z.string(), arrival: z.number() })),
    slowestPattern: z.number().optional(),
  }).optional(),
  faults: z.object({
    total: z.number(),
    detected: z.number(),
    curve: z.array(z.object({ patterns: z.number(), detected: z.number() })),
    undetected: z.array(z.string()),
  }).optional(),
};

/** @internal */
export type PatternReport = {
  readonly [Field in keyof typeof patternFields]?: z.infer<typeof patternFields[Field]>;
};
