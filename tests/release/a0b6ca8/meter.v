// A two-channel pulse meter. Each channel counts the rising edges of its input;
// `read` copies the chosen count to `value` and clears it.

module counter (input clk, rst, clear, tick, output reg [2:0] count);
  always @(posedge clk or posedge rst)
    if (rst) count <= 0;
    else if (clear) count <= 0;
    else if (tick && count != 7) count <= count + 1;
endmodule

module channel (input clk, rst, clear, pulse, output [2:0] count);
  reg was_high;
  always @(posedge clk) was_high <= pulse;
  counter edges (.clk(clk), .rst(rst), .clear(clear), .tick(pulse && !was_high), .count(count));
endmodule

module meter (input clk, rst, read, which, input [1:0] pulses, output reg [2:0] value);
  wire [2:0] left_count, right_count;
  channel left (.clk(clk), .rst(rst), .clear(read && !which), .pulse(pulses[0]), .count(left_count));
  channel right (.clk(clk), .rst(rst), .clear(read && which), .pulse(pulses[1]), .count(right_count));
  always @(posedge clk)
    if (read) value <= which ? right_count : left_count;
endmodule
