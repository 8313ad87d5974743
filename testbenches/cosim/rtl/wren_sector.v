// Writes sector 0 of a WREN 9415-3's first track, and reads it back a revolution later, in the format
// of CDC 77711078 §14.1. It is clocked by the drive, and the sector's bytes count up from 0.
//
// BUG  1  WRITE ENABLE comes three clocks after READ ENABLE has gone, not five
//      2  the pad byte is left out
//      3  READ ENABLE stays true across the write splice
//      4  write data changes with the rising edge of the write clock
module wren_sector #(
    parameter BUG = 0
) (
    input  wire clock,
    input  wire unit_ready,
    input  wire index,
    input  wire read_data,
    output reg  select = 0,
    output reg  read_enable = 0,
    output reg  write_enable = 0,
    output wire write_clock,
    output wire write_data,
    output reg  done = 0,
    output reg  failed = 0
);
    localparam [2:0] AWAIT_INDEX = 0, GAP = 1, HUNT = 2, READ = 3, SPLICE = 4, WRITE = 5;
    localparam [7:0] SYNC = 8'h19;
    // In bits. A field is counted from after its sync byte, and a write from its first zero.
    localparam [12:0] ADDRESS = 8 * 5, DATA = 8 * 512, CHECK = 16, LEAD = 8 * 12,
        PAD = BUG == 2 ? 0 : 8, READ_TO_WRITE = BUG == 1 ? 2 : 4;
    // The check register once the sync byte has passed through it.
    localparam [15:0] AFTER_SYNC = 16'h62e8;

    reg [2:0] state = AWAIT_INDEX;
    reg [12:0] count = 0;
    reg [15:0] check = 0;
    reg [6:0] recent = 0;
    reg caught = 0, late_data = 0, early_data = 0, last_index = 1, in_data = 0, has_written = 0;

    always @(posedge clock) {caught, late_data} <= {read_data, next_bit};
    assign write_clock = clock;
    assign write_data  = BUG == 4 ? late_data : early_data;

    function [15:0] checked(input [15:0] so_far, input next);
        checked = {so_far[14:0], 1'b0} ^ (so_far[15] != next ? 16'h1021 : 16'h0000);
    endfunction

    // Bit n of the sector, which holds the byte n / 8.
    function pattern(input [10:0] n);
        pattern = n[4'd10-{1'b0, n[2:0]}];
    endfunction

    wire [12:0] written = count - LEAD - 8;
    wire next_bit = state != WRITE || count < LEAD ? 1'b0 :
        count < LEAD + 8 ? SYNC[~count[2:0]] : written < DATA ? pattern(written[10:0]) : check[15];
    wire [12:0] length = in_data ? DATA : ADDRESS;

    task go(input [2:0] next);
        begin
            state <= next;
            count <= 0;
        end
    endtask

    always @(negedge clock) begin
        count <= count + 1;
        recent <= {recent[5:0], caught};
        last_index <= index;
        select <= select || unit_ready;
        early_data <= next_bit;
        case (state)
            AWAIT_INDEX: if (select && index && !last_index && !done) go(GAP);
            GAP:
            if (count == 79) begin
                {read_enable, in_data} <= 2'b10;
                go(HUNT);
            end
            HUNT:
            if ({recent, caught} == SYNC) begin
                check <= AFTER_SYNC;
                go(READ);
            end else if (count == 160) failed <= 1;
            READ: begin
                check <= checked(check, caught);
                // The address of sector 0 is all zeros.
                if (count < length && caught != (in_data && pattern(count[10:0]))) failed <= 1;
                if (count == length + CHECK - 1) begin
                    if (checked(check, caught) != 0) failed <= 1;
                    read_enable <= BUG == 3 && has_written && !in_data;
                    done <= in_data;
                    go(in_data ? AWAIT_INDEX : SPLICE);
                end
            end
            SPLICE:
            if (!has_written && count == READ_TO_WRITE) begin
                {write_enable, check} <= {1'b1, AFTER_SYNC};
                go(WRITE);
                count <= 1;
            end else if (count == 10) begin
                {read_enable, in_data} <= 2'b11;
                go(HUNT);
            end
            default: begin
                if (count >= LEAD + 8) check <= checked(check, next_bit);
                if (count == LEAD + 8 + DATA + CHECK + PAD) begin
                    {write_enable, has_written} <= 2'b01;
                    go(AWAIT_INDEX);
                end
            end
        endcase
    end
endmodule
