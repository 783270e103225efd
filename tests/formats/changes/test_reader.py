"""Tables of changes in the layouts that labs and other tools write."""

import pytest

from bnsense.api.answers import problem_in
from bnsense.errors import Error
from bnsense.formats.changes.kinds import VARIANTS
from bnsense.formats.changes.reader import read_changes
from bnsense.formats.files.source import Fetched
from bnsense.messages import Note
from support import from_text, workbook

MODEL = problem_in(from_text("MEK, !AKT & EGF\nAKT, !MEK\np53, MEK\n")).model
NAMED = {"one": {("MEK", "0")}, "two drugs": {("AKT", "0"), ("p53", "1")}}
NAMELESS = {"MEK KO": NAMED["one"], "AKT KO + p53=1": NAMED["two drugs"]}


def read(content):
    said = []
    data = content if isinstance(content, bytes) else content.encode()
    named, _ = read_changes(Fetched("t", data), MODEL, VARIANTS, said.append)
    warnings = " ".join(message for message in said if not isinstance(message, Note))
    return {name: set(changes) for name, changes in named.items()}, warnings


@pytest.mark.parametrize(
    "content",
    [
        "variant,node,level\none,MEK,0\ntwo drugs,AKT,0\ntwo drugs,p53,1",
        "Drug,Gene name,Activity\none,mek,0\ntwo drugs,AKT,0\ntwo drugs,P53,1",
        "mutant;gene;type\none;MEK;knock-out\ntwo drugs;AKT;LoF\ntwo drugs;p53;over-expression",
        "variant,node,level\none,MEK,0\ntwo drugs,AKT,0,p53,1",
        "one,MEK,0\ntwo drugs,AKT,KO,p53,OE",
        "one MEK 0\ntwo drugs AKT 0 p53 1",
        "variant node level\none MEK 0\ntwo drugs AKT 0\ntwo drugs p53 1",
        "name,target 1,level 1,target 2,level 2\none,MEK,0,,\ntwo drugs,AKT,0,p53,1",
        "variant,MEK,AKT,p53\none,0,,\ntwo drugs,NA,0,1",
        ",MEK,AKT,p53\none,KO,WT,WT\ntwo drugs,WT,KO,OE",
        "node,one,two drugs\nMEK,0,\nAKT,,0\np53,,1",
        "one,remarks,gene,two drugs\n0,x,MEK,\n,y,AKT,0\n,z,p53,1",
        "mutant\tnodes\tvalues\none\tMEK\t0\ntwo drugs\tAKT,p53\t0,1",
        "name,mutation\none,MEK:0\ntwo drugs,AKT:0 p53:1",
        "name,KO,OE\none,MEK,\ntwo drugs,AKT,p53",
        "name\tperturbation\none\tMEK%0\ntwo drugs\tAKT%0 p53%1",
        'name,changes\none,MEK=0\ntwo drugs,"AKT=0,p53=1"',
        "strain,genotype\none,MEK KO\ntwo drugs,AKT KO + p53 OE",
        "#Name\tEffect\tTarget\none\tinhibits\tMEK\ntwo drugs\tinhibits\tAKT\ntwo drugs\tactivates\tp53",
        '"variant" "node" "level"\n"1" "one" "MEK" 0\n"2" "two drugs" "AKT" 0\n"3" "two drugs" "p53" 1',
        ",variant,node,level,note\n0,one,MEK,0.0,x\n1,two drugs,AKT,0.0,y\n2,two drugs,p53,1.0,z",
        workbook(
            [["My mutants"], [], ["mutant", "MEK", "AKT", "p53"], ["one", 0], ["two drugs", None, 0, 1]]
        ),
    ],
)
def test_each_layout_gives_the_same_changes(content):
    assert read(content) == (NAMED, "")


@pytest.mark.parametrize(
    "content",
    [
        "MEK%0\nAKT%0 p53%1",
        "MEK%0\nAKT%0,p53%1",
        "MEK=0\nAKT=0;p53=1",
        "MEK_KO\nAKT KO + p53 OE",
        "MEK%0 # the first\nAKT%0, p53%1",
        "MEK,AKT,p53\n0,,\n,0,1",
    ],
)
def test_a_row_without_a_name_is_named_after_its_changes(content):
    assert read(content) == (NAMELESS, "")


@pytest.mark.parametrize(
    ("content", "change"),
    [
        ("EGF:MEK%0", ("EGF -> MEK", "0")),
        ("MEK%0:1", ("MEK", "0..1")),
        ("variant,regulator,target,level\nm,EGF,MEK,1", ("EGF -> MEK", "1")),
    ],
)
def test_regulations_and_ranges(content, change):
    assert list(read(content)[0].values()) == [{change}]


def test_several_targets_share_a_kind():
    for content in (
        "d\tinhibits\tMEK\tAKT",
        "drug,targets,effect\nd,MEK; AKT,inhibitor",
        "name,effect,target,\nd,inhibits,MEK,AKT",
    ):
        assert read(content) == ({"d": {("MEK", "0"), ("AKT", "0")}}, "")


def test_a_list_of_nodes_under_their_kind():
    assert read("KO\nMEK\nAKT")[0] == {"MEK KO": {("MEK", "0")}, "AKT KO": {("AKT", "0")}}


@pytest.mark.parametrize("title", ["cell line", "cell_type", "background"])
def test_two_columns_together_name_a_variant(title):
    named, _ = read(f"drug,{title},node,level\nd,x,MEK,0\nd,y,AKT,0")
    assert named == {"x / d": {("MEK", "0")}, "y / d": {("AKT", "0")}}


def test_a_documented_title_wins_and_its_rival_is_named():
    named, warnings = read("condition,variant,gene,node,value,level\nc,a,AKT,MEK,1,0\nc,b,AKT,p53,1,0")
    assert named == {"a": {("MEK", "0")}, "b": {("p53", "0")}}
    assert '"gene"' in warnings and '"value"' in warnings


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("variant,node,level,dose\nd,MEK,0,1\nd,AKT,0,5", '"dose" is left out, although it tells apart'),
        ("variant,MEK,AKTT\nd,0,1", 'did you mean "AKT"'),
        ("variant,node,level\nboth,MEK,0\nBoth,AKT,0", '"both" and "Both" are read as two'),
        ("variant,tumour type,node,level\nd,x,MEK,0\nd,y,AKT,0", '"tumour type" is left out, although'),
        ("gene,level\nMEK,0\nAKT,0", "each row is a variant"),
        ("variant,MEK,AKT\na,0,1\nb,1,0", "every 0 in this table holds its node off"),
    ],
)
def test_a_doubtful_reading_gets_a_warning(content, words):
    assert words in read(content)[1]


@pytest.mark.parametrize(
    ("content", "words", "line"),
    [
        ("variant,gene,protein,level\nd,MEK,AKT,0", "not clear which", 1),
        ("variant,node,state,value\nd,MEK,0,1", "not clear which", 1),
        ("variant,node\nd,MEK", "to which level", 1),
        ("gene\nMEK\nAKT", "to which level", 1),
        ("variant,MEK,AKT\nd,0,\nd,1,", "two different rows", 3),
        ("name,changes\na,MEK=0\nb,something else entirely", "not a list of changes", 3),
    ],
)
def test_an_unclear_table_is_refused_with_its_line(content, words, line):
    with pytest.raises(Error, match=words) as caught:
        read(content)
    assert caught.value.line == line
