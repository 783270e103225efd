import pytest

import bnsense
from bnsense.formats.models.registry import gather
from listing import same_function
from support import run

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


@pytest.mark.parametrize(
    ("text", "rule"),
    [
        ("node A { logic = B OR C XOR A; }", "(B | C) & !A | !B & !C & A"),
        ("Node A { rate_up = (B + C) > 1 ? log(2) : 0; rate_down = !B * 3; }", "!A & B & C | A & B"),
        ("node A { logic = B; rate_down = 0; }", "A | B"),
        ("node A { rate_up = (@x ? 1 : 0) / $t; x = B && !C; }", "A | B & !C"),
        ("A : NOT B\nB : A", "!B"),
        ("node A { rate_up = " + " + ".join(f"{2**i} * (B & C)" for i in range(9)) + "; }", "A | B & C"),
    ],
)
def test_maboss_rates_make_the_rule(text, rule, tmp_path):
    (tmp_path / "m.bnd").write_text(text)
    assert same_function(bnsense.load(tmp_path / "m.bnd").rules["A"], rule)


def test_a_cfg_changes_the_rules_and_travels(tmp_path):
    (tmp_path / "m.bnd").write_text("node A { logic = !A; rate_down = $d; }")
    assert "assumed to be above 0: $d" in run("info", tmp_path / "m.bnd").stderr
    (tmp_path / "m.cfg").write_text("$half = 1/2; $d = $half - 0.5; [A].istate = 1 [0], 0 [1];")
    (tmp_path / "other.cfg").write_text("$e = 1;")
    assert bnsense.load(tmp_path / "m.bnd").rules == {"A": "1"}
    assert str(tmp_path / "m.cfg") in gather(str(tmp_path / "m.bnd"))
    assert (
        'm.bnd:1: "$d" is not defined'
        in run("info", tmp_path / "m.bnd", "--cfg", tmp_path / "other.cfg").stderr
    )


def test_configurations_are_read_in_turn_and_a_second_one_beside_the_model_is_named(tmp_path):
    (tmp_path / "m.bnd").write_text("targets, factors\nB, A\nnode A { logic = !A; rate_down = $d; }\nnode, B")
    (tmp_path / "m.cfg").write_text("$d = 0x0p+0;")
    (tmp_path / "m.bnd.cfg").write_text("$d = $d + 0X1.8P-1;")
    assert (
        bnsense.load(tmp_path / "m.bnd", cfg=[tmp_path / "m.cfg", tmp_path / "m.bnd.cfg"]).rules["A"] == "!A"
    )
    with pytest.warns(UserWarning, match="m.cfg is read, and not .*m.bnd.cfg"):
        assert bnsense.load(tmp_path / "m.bnd").rules == {"B": "A", "A": "1", "node": "B"}
