/** The solvers failed, or contradict the simulator or each other. The status is ERROR. */
export class EngineError extends Error {}

/** Every solver that was asked has crashed. Unlike a wrong answer, that casts no doubt on earlier findings. */
export class SolversFailed extends EngineError {}
