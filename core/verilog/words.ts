const words = (text: string): ReadonlySet<string> => new Set(text.trim().split(/\s+/));

export const PRIMITIVES = words(`and nand or nor xor xnor buf not bufif0 bufif1 notif0 notif1 pullup pulldown
  nmos pmos cmos rnmos rpmos rcmos tran tranif0 tranif1 rtran rtranif0 rtranif1`);

export const NET_TYPES = words(
  "wire tri tri0 tri1 triand trior trireg wand wor uwire supply0 supply1 reg logic",
);

export const STRENGTHS = words("supply0 supply1 strong0 strong1 pull0 pull1 weak0 weak1 highz0 highz1");

/** The keywords of Verilog and SystemVerilog: a name among them is written escaped, so that either reads it. */
export const RESERVED: ReadonlySet<string> = new Set([
  ...PRIMITIVES,
  ...NET_TYPES,
  ...STRENGTHS,
  ...words(
    `always assign automatic begin case casex casez cell config deassign default defparam design disable
  edge else end endcase endconfig endfunction endgenerate endmodule endprimitive endspecify endtable endtask
  event for force forever fork function generate genvar if ifnone incdir include initial inout input instance
  integer join large liblist library localparam macromodule medium module negedge noshowcancelled output
  parameter posedge primitive pulsestyle_ondetect pulsestyle_onevent real realtime release repeat scalared
  showcancelled signed small specify specparam table task time unsigned use vectored wait while
  accept_on alias always_comb always_ff always_latch assert assume before bind bins binsof bit break byte
  chandle checker class clocking const constraint context continue cover covergroup coverpoint cross dist do
  endchecker endclass endclocking endgroup endinterface endpackage endprogram endproperty endsequence enum
  eventually expect export extends extern final first_match foreach forkjoin global iff ignore_bins
  illegal_bins implements implies import inside int interconnect interface intersect join_any join_none let
  local longint matches modport nettype new nexttime null package packed priority program property protected
  pure rand randc randcase randsequence ref reject_on restrict return s_always s_eventually s_nexttime s_until
  s_until_with sequence shortint shortreal soft solve static string strong struct super sync_accept_on
  sync_reject_on tagged this throughout timeprecision timeunit type typedef union unique unique0 until
  until_with untyped var virtual void wait_order weak wildcard with within bool wone wreal`,
  ),
]);

/** A name as Verilog must have it: escaped, unless it is a plain identifier. */
export function writeName(name: string): string {
  return /^[A-Za-z_][\w$]*$/.test(name) && !RESERVED.has(name) ? name : `\\${name} `;
}
