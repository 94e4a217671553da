/** The solvers failed, or contradict the simulator or each other. The status is ERROR. */
export class EngineError extends Error {}
