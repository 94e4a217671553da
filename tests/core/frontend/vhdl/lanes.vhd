-- Two counters. The one that counts to 5 breaks its bound in step 4.
library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;

entity Counter is
  generic (LAST : natural);
  port (clk, go : in std_logic; n : out unsigned(2 downto 0) := "000");
end entity;

architecture rtl of Counter is
  default clock is rising_edge(clk);
begin
  step : process (clk) begin
    if rising_edge(clk) then
      if go = '1' and n /= LAST then
        n <= n + 1;
      end if;
      In_Range : assert n <= LAST;
    end if;
  end process;

  -- Small : assert never n = 4; is what this says.
  Small :
    assert always n < 4 report "too large; Small : assert";
  assert always (go = '0' -> next stable(n));
  assert always n /= 7;
end architecture;

library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;

entity lanes is
  port (clk, go : in std_logic);
end entity;

architecture rtl of lanes is
  signal slow_n, fast_n : unsigned(2 downto 0);
begin
  slow : entity work.Counter generic map (3) port map (clk, go, slow_n);
  fast : entity work.Counter generic map (5) port map (clk, go, fast_n);

  running : assume (always go) @ rising_edge(clk);
  bits : for i in 0 to 1 generate
    small : assert (always slow_n(i) = '1' -> fast_n /= 0) @ rising_edge(clk);
  end generate;
  whole : if true generate
    small : assert (always slow_n < 4) @ rising_edge(clk);
  end generate;
end architecture;
