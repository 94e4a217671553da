/** The parts of a report that only some flags and modes ask for. Loading them takes 3% of a small task's time. */
export { publish } from "./ci/publish.ts";
export { compare, readBaseline } from "./compare.ts";
export { designDrawer } from "./design_diagrams.ts";
export { gateLevel } from "./view/gate_level.ts";
