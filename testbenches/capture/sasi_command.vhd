-- The command of sasi_command.v, on lines that start uninitialised and are weakly high when
-- released.
library ieee;
use ieee.std_logic_1164.all;

entity sasi_command is
end entity;

architecture waveform of sasi_command is
  signal bsy_n, sel_n, req_n, ack_n, msg_n, cd_n, io_n : std_logic;
  signal db_n : std_logic_vector(0 to 7);
begin
  process
    procedure put(value : std_logic_vector(7 downto 0)) is
    begin
      for i in value'range loop
        db_n(i) <= '0' when value(i) = '1' else 'H';
      end loop;
    end procedure;

    procedure set(signal wire : out std_logic; level : std_logic; delay : time := 100 ns) is
    begin
      wait for delay;
      wire <= level;
    end procedure;

    procedure send(value : std_logic_vector(7 downto 0)) is
    begin
      set(req_n, '0', 500 ns);
      put(value);
      set(ack_n, '0');
      set(req_n, 'H');
      set(ack_n, 'H');
      put(x"00");
    end procedure;

    procedure receive(value : std_logic_vector(7 downto 0)) is
    begin
      wait for 1 us;
      put(value);
      set(req_n, '0');
      set(ack_n, '0');
      set(req_n, 'H');
      put(x"00");
      set(ack_n, 'H');
    end procedure;
  begin
    wait for 50 ns;
    (bsy_n, sel_n, req_n, ack_n, msg_n, cd_n, io_n) <= std_logic_vector'("HHHHHHH");
    put(x"00");
    wait for 2 us;
    put(x"84");
    set(sel_n, '0');
    set(bsy_n, '0', 1 us);
    set(sel_n, 'H');
    put(x"00");
    set(cd_n, '0');
    send(x"c1"); send(x"00"); send(x"00"); send(x"00"); send(x"02"); send(x"00");
    set(cd_n, 'H');
    set(io_n, '0');
    receive(x"5a");
    receive(x"81");
    set(cd_n, '0');
    receive(x"02");
    set(msg_n, '0');
    receive(x"00");
    wait for 100 ns;
    (bsy_n, msg_n, cd_n, io_n) <= std_logic_vector'("HHHH");
    wait for 2 us;
    wait;
  end process;
end architecture;
