/** How the properties that `unsupported skip` leaves out affect the verdict. */
import { basename } from "path";
import { listed } from "../files/listed.ts";
import type { Property } from "../model/model.ts";
import type { PropertyResult, Status, Warning } from "../result/result.ts";
import type { CheckContext } from "./context.ts";

/**
 * Warns of each skipped property, and returns the adjusted status and the results to list for those
 * properties. A task that skipped a property cannot pass, and a trace that may violate a skipped assumption
 * does not count.
 */
export function withSkipped(
  context: CheckContext,
  status: Status,
): { status: Status; listed: PropertyResult[] } {
  const { model: { skipped = [] }, journal, table } = context;
  // The lowering warned once for each statement in the source, but the design may have no instance of it, or
  // several.
  const all = journal.warnings.splice(0);
  const { reasons = [], others = [] } = Object.groupBy(
    all,
    ({ code }) => code === "skipped-property" ? "reasons" : "others",
  );
  journal.warnings.push(...others);
  for (const property of skipped) {
    const { name, source } = property;
    const where = source ? ` (${source.file}:${source.line})` : "";
    journal.warn("skipped-property", `${name}${where} is skipped: ${reasonFor(property, reasons)}`, source, [
      name,
    ]);
  }

  const assumptions = skipped.filter(({ kind }) => kind === "assume");
  const witnessed = [...table.results].filter(([, { step }]) => step !== undefined).map(([property]) =>
    property
  );
  if (assumptions.length > 0 && witnessed.length > 0) {
    for (const property of witnessed) table.set(property, { status: "UNKNOWN" });
    journal.note(
      `The trace for ${listed(witnessed.map(({ name }) => name))} may break the skipped assumption ` +
        `${listed(assumptions.map(({ name }) => name))}, so it gives no verdict.`,
    );
  }
  const failed = [...table.results.values()].some((result) => result.status === "FAIL");
  const doubtful = status === "PASS"
    ? skipped.length > 0
    : status === "FAIL" && assumptions.length > 0 && !failed;
  return {
    status: doubtful ? "UNKNOWN" : status,
    listed: skipped.flatMap(({ kind, name, path, source }, at) =>
      kind !== "assert" && kind !== "cover" ? [] : {
        name,
        kind,
        status: "UNKNOWN",
        source,
        replayed: false,
        certified: false,
        path: [...path],
        skipped: reasonFor(skipped[at], reasons),
      }
    ),
  };
}

function reasonFor({ source }: Property, reasons: readonly Warning[]): string {
  const same = reasons.find((one) =>
    one.source!.line === source?.line && basename(one.source!.file) === basename(source.file)
  );
  return same?.message ?? "it is not supported";
}
