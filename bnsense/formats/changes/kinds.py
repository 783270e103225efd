"""What a table of changes may list, and how that bears on the way it is read."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

from bnsense.network.conditions import check_number_of_conditions
from bnsense.network.treatments import check_number_of_treatments
from bnsense.network.variants import check_number


class Kind(NamedTuple):
    """One kind of table. `noun` is what its rows name, and `check_number` refuses too many of those."""

    noun: str
    check_number: Callable[[int, str], None]
    sets_inputs: bool = False
    """Its levels are those of inputs. There a 0 is no knock-out, and + and - mean present and absent."""


VARIANTS = Kind("variant", check_number)
CONDITIONS = Kind("condition", check_number_of_conditions, sets_inputs=True)
TREATMENTS = Kind("treatment", check_number_of_treatments)
