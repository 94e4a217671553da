/** The code that talks to SMT solvers. It is loaded when one starts, which saves other tasks 2% of their time. */
export { delegate } from "./delegate.ts";
export { solveWithSmt } from "./solve.ts";
