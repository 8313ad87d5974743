// One SASI command to a device that is no disk, on lines that float when released.
// BUG 1 sends a byte 20 ns before its ACK, and BUG 2 sends one that is unknown.
`timescale 1ns / 100ps
module sasi_command #(
    parameter BUG = 0
);
  reg bsy = 0, sel = 0, req = 0, ack = 0, msg = 0, cd = 0, io = 0;
  reg [7:0] db = 0;

  wire BSY_N = bsy ? 1'b0 : 1'bz;
  wire SEL_N = sel ? 1'b0 : 1'bz;
  wire REQ_N = req ? 1'b0 : 1'bz;
  wire ACK_N = ack ? 1'b0 : 1'bz;
  wire MSG_N = msg ? 1'b0 : 1'bz;
  wire CD_N = cd ? 1'b0 : 1'bz;
  wire IO_N = io ? 1'b0 : 1'bz;
  /* verilator lint_off UNUSEDSIGNAL */
  wire [7:0] DB_N = ~db;
  /* verilator lint_on UNUSEDSIGNAL */
`ifdef VERILATOR
  pullup (BSY_N), (SEL_N), (REQ_N), (ACK_N), (MSG_N), (CD_N), (IO_N);
`endif

  task send(input [7:0] value, input integer setup);
    begin
      #500 req = 1;
      #100 db = value;
      #setup ack = 1;
      #100 req = 0;
      #100 ack = 0;
      db = 0;
    end
  endtask

  task receive(input [7:0] value);
    begin
      #1000 db = value;
      #100 req = 1;
      #100 ack = 1;
      #100 req = 0;
      db = 0;
      #100 ack = 0;
    end
  endtask

  initial begin
    $dumpfile("sim.vcd");
    $dumpvars;
    #2000 db = 8'h84;
    #200 sel = 1;
    #1000 bsy = 1;
    #200 sel = 0;
    db = 0;
    #200 cd = 1;
    send(8'hc1, 100);
    send(8'h00, 100);
    send(BUG == 2 ? 8'h0x : 8'h00, 100);
    send(8'h00, 100);
    send(8'h02, BUG == 1 ? 20 : 100);
    send(8'h00, 100);
    #200 {cd, io} = 2'b01;
    receive(8'h5a);
    receive(8'h81);
    #200 cd = 1;
    receive(8'h02);
    #200 msg = 1;
    receive(8'h00);
    #200 {bsy, msg, cd, io} = 0;
    #2000 $finish;
  end
endmodule
