/**
 * What a task needs only for a trace that shows something, or under an option or a flag. One late import stands
 * for all of it, and saves a plain task that passes about 30 modules, or 5% of its time.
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
