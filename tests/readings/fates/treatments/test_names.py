"""The words for an outcome."""

import bnsense


def names_of_outcomes(rules, **options):
    result = bnsense.fates(bnsense.load(rules), treat={"drug": {"Brake": 0}}, **options)
    return [each for fate in result.fates for each in fate.outcomes["drug"]]


def races(number):
    rules = {"Brake": "1"}
    for race in range(number):
        rules |= {f"L{race}": f"!Brake & !R{race}", f"R{race}": f"!Brake & !L{race}"}
    return rules


def test_a_few_fates_are_all_named():
    (outcome,) = names_of_outcomes(races(2), target="L0,L1")
    assert outcome.name == "can end in L0, L0 + L1, L1 or with no target on"


def test_many_fates_are_counted_and_all_kept():
    (outcome,) = names_of_outcomes(races(3), target="L0,L1,L2")
    assert outcome.name.startswith("can end in 8 fates, such as L0 or L0 + L1 #") and len(outcome.fates) == 8


def test_without_targets_a_new_fate_has_a_name_of_its_own():
    (outcome,) = names_of_outcomes({**races(1), "Out": "L0"})
    assert outcome.name == "can end in Out or with no Out (R0)"


def test_too_many_new_fates_to_tell_apart_get_tags():
    (outcome,) = names_of_outcomes(races(9))
    assert len({fate.name for fate in outcome.fates}) == 512
