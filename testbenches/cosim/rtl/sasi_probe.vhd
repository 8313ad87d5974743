-- A SASI host that sends Test Unit Ready to target 0, and fails on an error status.
-- Its clock is 10 MHz.
library ieee;
use ieee.std_logic_1164.all;

entity sasi_probe is
    generic (free_clocks : natural := 15);
    port (
        clk, bsy_n, req_n, msg_n, cd_n, io_n : in  std_logic;
        db_in_n                              : in  std_logic_vector(7 downto 0);
        sel_n, ack_n                         : out std_logic := '1';
        db_out_n                             : out std_logic_vector(7 downto 0) := x"ff";
        done, failed                         : out std_logic := '0');
end entity;

architecture rtl of sasi_probe is
    type step is (wait_free, put_ids, wait_bsy, transfer);
    signal state    : step := wait_free;
    signal count    : natural range 0 to free_clocks := 0;
    signal bsy, req : std_logic := '0';
begin
    process (clk) begin
        if rising_edge(clk) then
            bsy <= not bsy_n;
            req <= not req_n;
            case state is
                when wait_free =>
                    if count = free_clocks then
                        db_out_n <= not x"81";
                        state    <= put_ids;
                    else
                        count <= count + 1;
                    end if;
                when put_ids =>
                    sel_n <= '0';
                    state <= wait_bsy;
                when wait_bsy =>
                    if bsy = '1' then
                        sel_n    <= '1';
                        db_out_n <= x"ff";
                        state    <= transfer;
                    end if;
                -- The command is six zeros, so the data lines stay released.
                when transfer =>
                    ack_n <= not req;
                    done  <= not bsy;
                    if req_n = '0' and (msg_n & cd_n & io_n) = "100" and db_in_n /= x"ff" then
                        failed <= '1';
                    end if;
            end case;
        end if;
    end process;
end architecture;
