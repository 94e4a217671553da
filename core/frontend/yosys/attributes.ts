/** The attribute that assay's script puts on the wire that a register or free value drives directly. */
export const STATE_WIRE = "assay_state";

/** The attribute with which assay's script marks why a cell is there; its value is an `Origin` kind. */
export const ORIGIN = "assay_origin";
/** Marks a variable that nothing drives, among the other names that its signal has. */
export const UNDRIVEN_WIRE = "assay_undriven";
