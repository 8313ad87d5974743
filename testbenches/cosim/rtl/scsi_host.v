// A SCSI-1 host adapter with arbitration, parity and reselection, for one command at a time.
// Its clock is 50 MHz, and its bus pins are open-drain.
//
// The CPU port reads one clock after `addr`:
//   0000h-3FFFh  the data buffer
//   4000h-400Bh  the command block
//   4010h        write: the target's ID, which starts the command. Read: the status byte
//   4011h        read: bit 0, a parity error; bit 1, no target answered; bit 2, it was reselected
//
// BUG  1  data goes on the bus on the same clock edge as ACK
//      2  it waits 2 us for arbitration to settle, not 2.2
//      3  the IDs of a selection have no parity
//      4  it answers a reselection without letting the bus settle
module scsi_host #(
    parameter [2:0] ID  = 7,
    parameter       BUG = 0
) (
    input wire clk,
    input wire rst_n,

    input  wire [14:0] addr,
    input  wire [ 7:0] wdata,
    input  wire        we,
    output wire [ 7:0] rdata,
    output wire        busy,

    inout wire       bsy_n,
    inout wire       sel_n,
    inout wire       atn_n,
    inout wire       ack_n,
    inout wire       dbp_n,
    inout wire [7:0] db_n,
    input wire       rst_in_n,
    input wire       req_n,
    input wire       msg_n,
    input wire       cd_n,
    input wire       io_n
);
    localparam [3:0] IDLE = 0, AWAIT_FREE = 1, ARBITRATE = 2, WON = 3, PUT_IDS = 4, SELECT = 5,
        ABORT = 6, ANSWERED = 7, AWAIT_REQ = 8, SET_UP = 9, AWAIT_NO_REQ = 10, DISCONNECTED = 11,
        RESELECTED = 12;
    localparam [2:0] DATA_OUT = 0, DATA_IN = 1, COMMAND = 2, STATUS = 3, MESSAGE_OUT = 6,
        MESSAGE_IN = 7;
    // In clocks.
    localparam [23:0] BUS_FREE = 62, ARBITRATION = BUG == 2 ? 99 : 112, CLEAR_AND_SETTLE = 62,
        TWO_DESKEWS = 5, SETTLE = 21, SELECTION_TIMEOUT = 12_500_100, SELECTION_ABORT = 10_010;
    localparam [7:0] OWN_BIT = 8'd1 << ID;

    reg drive_bsy, drive_sel, drive_atn, drive_ack, drive_parity;
    reg [7:0] drive_db;
    assign bsy_n = drive_bsy ? 1'b0 : 1'bz;
    assign sel_n = drive_sel ? 1'b0 : 1'bz;
    assign atn_n = drive_atn ? 1'b0 : 1'bz;
    assign ack_n = drive_ack ? 1'b0 : 1'bz;
    assign dbp_n = drive_parity && ~^drive_db ? 1'b0 : 1'bz;
    genvar i;
    generate
        for (i = 0; i < 8; i = i + 1) begin : data_pins
            assign db_n[i] = drive_db[i] ? 1'b0 : 1'bz;
        end
    endgenerate

    reg [15:0] caught;
    reg bsy, sel, rst, req, dbp;
    reg [2:0] phase;
    reg [7:0] db;
    always @(posedge clk) begin
        caught <= ~{bsy_n, sel_n, rst_in_n, req_n, msg_n, cd_n, io_n, dbp_n, db_n};
        {bsy, sel, rst, req, phase, dbp, db} <= caught;
    end

    reg [3:0] state;
    reg [23:0] timer;
    reg [2:0] target;
    reg [3:0] cdb_pointer;
    reg [13:0] data_pointer, saved_pointer;
    reg [7:0] status;
    reg complete, identified, parity_error, timed_out, was_reselected;
    assign busy = state != IDLE;

    // The CPU has the buffer while the adapter is idle.
    reg [7:0] buffer[0:16383];
    reg [7:0] cdb[0:15];
    reg [7:0] buffer_byte, register_byte;
    reg reads_register;
    wire takes_byte = state == AWAIT_REQ && req;
    wire [13:0] buffer_address = busy ? data_pointer : addr[13:0];
    always @(posedge clk) begin
        if (busy ? takes_byte && phase == DATA_IN : we && !addr[14])
            buffer[buffer_address] <= busy ? db : wdata;
        if (we && addr[14] && !addr[4]) cdb[addr[3:0]] <= wdata;
        buffer_byte <= buffer[buffer_address];
        register_byte <= addr[0] ? {5'd0, was_reselected, timed_out, parity_error} : status;
        reads_register <= addr[14];
    end
    assign rdata = reads_register ? register_byte : buffer_byte;

    wire [7:0] both_ids = OWN_BIT | 8'd1 << target;
    wire outranked = (db & ~(OWN_BIT | OWN_BIT - 8'd1)) != 0;

    task go(input [3:0] next);
        begin
            state <= next;
            timer <= 0;
        end
    endtask

    task release_data;
        {drive_db, drive_parity} <= 0;
    endtask

    always @(posedge clk) begin
        timer <= timer + 1;
        case (state)
            IDLE:
            if (we && addr == 15'h4010) begin
                target <= wdata[2:0];
                {cdb_pointer, data_pointer, saved_pointer} <= 0;
                {complete, identified, parity_error, timed_out, was_reselected} <= 0;
                status <= 8'hff;
                go(AWAIT_FREE);
            end
            AWAIT_FREE:
            if (bsy || sel) timer <= 0;
            else if (timer == BUS_FREE) begin
                {drive_bsy, drive_db} <= {1'b1, OWN_BIT};
                go(ARBITRATE);
            end
            ARBITRATE:
            if (sel || timer == ARBITRATION && outranked) begin
                {drive_bsy, drive_db} <= 0;
                go(AWAIT_FREE);
            end else if (timer == ARBITRATION) begin
                drive_sel <= 1;
                go(WON);
            end
            WON:
            if (timer == CLEAR_AND_SETTLE) begin
                {drive_db, drive_parity, drive_atn} <= {both_ids, BUG != 3, 1'b1};
                go(PUT_IDS);
            end
            PUT_IDS:
            if (timer == TWO_DESKEWS) begin
                drive_bsy <= 0;
                go(SELECT);
            end
            SELECT:
            if (timer > SETTLE && bsy) go(ANSWERED);
            else if (timer == SELECTION_TIMEOUT) begin
                release_data;
                go(ABORT);
            end
            ABORT:
            if (bsy) go(ANSWERED);
            else if (timer == SELECTION_ABORT) begin
                {drive_sel, drive_atn, timed_out} <= 3'b001;
                go(IDLE);
            end
            ANSWERED:
            if (timer == TWO_DESKEWS) begin
                drive_sel <= 0;
                release_data;
                go(AWAIT_REQ);
            end
            AWAIT_REQ:
            if (req) begin
                go(SET_UP);
                drive_parity <= !phase[0];
                drive_ack <= BUG == 1;
                if (phase[0] && !(^{db, dbp})) parity_error <= 1;
                if (phase[2:1] == 0) data_pointer <= data_pointer + 1;
                case (phase)
                    DATA_OUT: drive_db <= buffer_byte;
                    COMMAND: {drive_db, cdb_pointer} <= {cdb[cdb_pointer], cdb_pointer + 4'd1};
                    STATUS: status <= db;
                    // IDENTIFY with leave to disconnect; after that, NO OPERATION.
                    MESSAGE_OUT: {drive_db, drive_atn, identified} <= {identified ? 8'h08 : 8'hc0, 2'b01};
                    MESSAGE_IN: begin
                        complete <= db == 8'h00;
                        if (db == 8'h02) saved_pointer <= data_pointer;
                        if (db == 8'h03) {data_pointer, cdb_pointer} <= {saved_pointer, 4'd0};
                    end
                    default: ;
                endcase
            end else if (bsy) timer <= 0;
            else if (timer == SETTLE) go(complete ? IDLE : DISCONNECTED);
            SET_UP:
            if (timer == TWO_DESKEWS - 1) begin
                drive_ack <= 1;
                go(AWAIT_NO_REQ);
            end
            AWAIT_NO_REQ:
            if (!req) begin
                drive_ack <= 0;
                release_data;
                go(AWAIT_REQ);
            end
            DISCONNECTED:
            if (!(sel && !bsy && phase[0] && db == both_ids)) timer <= 0;
            else if (timer == (BUG == 4 ? 1 : SETTLE)) begin
                {drive_bsy, was_reselected, data_pointer} <= {2'b11, saved_pointer};
                go(RESELECTED);
            end
            default:
            if (!sel) begin
                drive_bsy <= 0;
                go(AWAIT_REQ);
            end
        endcase
        if (!rst_n || rst) begin
            {drive_bsy, drive_sel, drive_atn, drive_ack} <= 0;
            release_data;
            go(IDLE);
        end
    end
endmodule
