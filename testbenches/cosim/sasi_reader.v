// The smallest useful SASI host: it reads one block from target 0, and keeps a check of its bytes.
// Its clock is 10 MHz.
module sasi_reader (
    input  wire        clk,
    input  wire [20:0] lba,
    input  wire        bsy_n,
    input  wire        req_n,
    input  wire        msg_n,
    input  wire        cd_n,
    input  wire        io_n,
    input  wire [ 7:0] db_in_n,
    output reg         sel_n,
    output reg         ack_n,
    output reg  [ 7:0] db_out_n,
    output reg         done,
    output reg  [ 7:0] status,
    output reg  [15:0] count,
    output reg  [31:0] hash
);
    localparam [2:0] WAIT_FREE = 0, SELECT = 1, WAIT_BSY = 2, WAIT_REQ = 3, ACK = 4, WAIT_NO_REQ = 5;

    reg [2:0] state = WAIT_FREE;
    reg [3:0] free_clocks = 0;
    reg [2:0] cdb_index = 0;
    reg bsy = 0, req = 0;
    wire [47:0] cdb = {8'h08, 3'd0, lba, 8'd1, 8'h06};

    initial begin
        {sel_n, ack_n, db_out_n} = 10'h3ff;
        {done, status, count, hash} = 0;
    end

    always @(posedge clk) begin
        {bsy, req} <= ~{bsy_n, req_n};
        case (state)
            WAIT_FREE: begin
                free_clocks <= bsy ? 0 : free_clocks + 1;
                if (free_clocks == 15 && !done) begin
                    db_out_n <= ~8'h81;
                    state <= SELECT;
                end
            end
            SELECT: begin
                sel_n <= 0;
                state <= WAIT_BSY;
            end
            WAIT_BSY:
            if (bsy) begin
                {sel_n, db_out_n} <= 9'h1ff;
                state <= WAIT_REQ;
            end
            WAIT_REQ:
            if (!bsy) begin
                done  <= 1;
                state <= WAIT_FREE;
            end else if (req) begin
                state <= ACK;
                if (io_n) begin
                    db_out_n  <= ~cdb[47-8*cdb_index-:8];
                    cdb_index <= cdb_index + 1;
                end else if (cd_n) begin
                    count <= count + 1;
                    hash  <= hash * 31 + {24'd0, ~db_in_n};
                end else if (msg_n) begin
                    status <= ~db_in_n;
                end
            end
            ACK: begin
                ack_n <= 0;
                state <= WAIT_NO_REQ;
            end
            default:
            if (!req) begin
                {ack_n, db_out_n} <= 9'h1ff;
                state <= WAIT_REQ;
            end
        endcase
    end
endmodule
