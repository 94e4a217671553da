/**
 * The code that a task needs only for a counterexample or a cover trace, or under an option or a flag. It is
 * loaded by one late import, which saves a plain passing task about 30 modules, or 5% of its time.
 */
export { formatPrint } from "../trace/print.ts";
export { withAppendedSteps } from "./append.ts";
export { describeCone } from "./cones.ts";
export { explain } from "./explain.ts";
export { failingAttemptStart } from "./failing_attempt.ts";
export { resetNotes } from "./reset_notes.ts";
export { writeStimuli } from "./stimuli.ts";
export { certify } from "./certify.ts";
export { withSkipped } from "./skipped.ts";
export { withConstraints } from "../model/smtc.ts";
