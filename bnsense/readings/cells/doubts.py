"""Reasons not to believe estimated fates. Fates can be wrong without any, so none promises a cure."""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from statistics import mean, median

from bnsense.errors import listed, located
from bnsense.messages import Advice, Doubt, Message, Option
from bnsense.network.classified import AnyCell, ScoredCell, Trust
from bnsense.network.measurements import Measurements
from bnsense.readings.cells.evidence import varies
from bnsense.readings.cells.sample import FEWEST_CELLS_TO_JUDGE
from bnsense.readings.cells.trust import CLEAR, NO_AGREEMENT, by_chance
from bnsense.readings.cells.unshown_fates import UnshownFate
from bnsense.readings.fates.treatments.names import Naming

# With random genes, nine tables in ten stay below this fit.
_LEAST_FIT = 0.9
# These shares of the rows are too many to be left open: by a tie, and for any reason.
_MANY_TIES, _MANY_OPEN = 0.2, 0.5


def doubts_about(
    table: Measurements, trust: Trust, targets: Collection[str], rows: Sequence[AnyCell] = ()
) -> list[str]:
    """Return the doubts about a table and, if they are given, about the fates of its rows."""
    judge = _Judge(table, trust)
    found = [*judge.contradictions(), *judge.one_type(), *_left_open(rows)]
    found += judge.letter_case(targets, has_other_doubts=bool(found))
    # The fit is low on many tables whose fates are right, so it counts only if no node stands out.
    if trust.fit is not None and trust.fit < _LEAST_FIT and (found or not judge.has_agreeing_nodes):
        share = int(100 * trust.fit)
        found.append(
            Message(
                f"the model fits no better than shuffled names: it beats only {share}% of them",
                Advice(
                    ". Check that each node is matched with its own gene, "
                    "and that the model is about these cells"
                ),
            )
        )
    return [located(Doubt(message), table.path) for message in found]


def doubts_about_fates(
    unshown: Sequence[UnshownFate], trust: Trust, names: Naming, path: str
) -> Iterator[str]:
    """Yield a doubt for each fate that the table cannot show."""
    for fate, rival, markers in unshown:
        figures = [_with_its_agreement(name, trust) for name in markers]
        if not markers:
            why = "no measured node is higher in it"
        elif len(markers) == 1:
            why = f"only {figures[0]} sets it apart"
        else:
            why = f"only {listed(figures, 5)} set it apart"
        message = Message(
            f'these readings cannot show the {names.noun} "{names.of(fate)}". Its cells may be taken for '
            f'"{names.of(rival)}", or the other way round, since {why}. Do not rely on the counts of '
            "these two",
            Advice(". A better gene for such a node, given with ", Option("genes"), ", may help"),
        )
        yield located(Doubt(message), path)


def _with_its_agreement(name: str, trust: Trust) -> str:
    agreement = trust.agreement[name]
    if agreement is None:
        return f"{name} (does not vary)"
    return f"{name} (agreement {agreement:.2f})"


class _Judge:
    def __init__(self, table: Measurements, trust: Trust) -> None:
        self._table, self._agreement = table, trust.agreement
        self._known = {name: value for name, value in trust.agreement.items() if value is not None}
        self._chance = dict(zip(table.names, map(by_chance, table.amounts.T)))

    @property
    def has_agreeing_nodes(self) -> bool:
        """Whether two nodes agree with the model beyond chance, and none disagrees as much."""
        agreeing = [name for name, value in self._known.items() if value - self._chance[name] > NO_AGREEMENT]
        opposed = [name for name, value in self._known.items() if value + self._chance[name] < -NO_AGREEMENT]
        return len(agreeing) > 1 and not opposed

    def _contradicting(self) -> list[str]:
        names = [name for name, value in self._known.items() if value <= -max(CLEAR, self._chance[name])]
        return sorted(names, key=self._known.__getitem__)

    def contradictions(self) -> Iterator[str]:
        if names := self._contradicting():
            figures = listed([f"{name} ({self._known[name]:.2f})" for name in names])
            yield (
                Message(
                    "these nodes contradict the model, since they are high where the other nodes say low: "
                    f"{figures}. A gene's amount may not follow its protein's activity",
                    Advice(
                        ", so check the genes of these nodes, and name better ones with ",
                        Option("genes"),
                        ". Leaving their columns out ends this doubt, but may make the fates worse",
                    ),
                )
            )

    def one_type(self) -> Iterator[str]:
        """Amounts count only against those of the other cells, so cells of one type get false fates."""
        table, advice = self._table, ". Add cells that are known to have another fate to the table"
        clear = [name for name, value in self._known.items() if value - self._chance[name] >= CLEAR]
        if table.kind == "binary":
            return
        if len(table.amounts) < FEWEST_CELLS_TO_JUDGE:
            yield Message(
                "an amount is high or low only beside those of the other rows, "
                "and there are too few to go by",
                Advice(". Add more rows, or turn the amounts into levels with thresholds of your own"),
            )
        elif not any(map(varies, table.amounts.T)):
            yield Message("no node's amount varies, so the cells seem to be of one type", Advice(advice))
        elif len(self._known) > 1 and mean(self._known.values()) < NO_AGREEMENT and len(clear) < 2:
            yield Message(
                "the nodes hardly agree with the model. Either the model is about other cells, or these seem "
                "to be of one type, which is then split into false fates",
                Advice(advice, ", and check the model"),
            )

    def letter_case(self, targets: Collection[str], has_other_doubts: bool) -> Iterator[str]:
        """Most genes of a mouse differ from their nodes by case, so only those that mislead are named."""
        suspects = []
        for name in self._table.by_letter_case:
            agreement = self._agreement.get(name)
            others = [value for other, value in self._known.items() if other != name]
            if agreement is None or agreement >= NO_AGREEMENT or not others:
                continue
            stands_out = min(others) >= CLEAR or (name in targets and median(others) >= NO_AGREEMENT)
            if stands_out or has_other_doubts:
                suspects.append(f"{name} ({', '.join(self._table.matched[name])})")
        if suspects:
            yield (
                Message(
                    "these nodes match their columns only if letter case is ignored, and do not agree with "
                    f"the model: {listed(suspects)}. A protein may share its letters with an unrelated gene",
                    Advice(". Check each, and name the right gene with ", Option("genes")),
                )
            )


def _left_open(rows: Sequence[AnyCell]) -> Iterator[str]:
    ambiguous = [cell for cell in rows if cell.status == "ambiguous" and isinstance(cell, ScoredCell)]
    ties = [cell for cell in ambiguous if cell.margin == 0]
    if len(ties) > _MANY_TIES * len(rows) or len(ambiguous) > _MANY_OPEN * len(rows):
        counts = Counter(id(cell.values) for cell in ambiguous)
        fates = {id(cell.values): cell.values for cell in ambiguous}
        unsettled: Counter[str] = Counter()
        for key, count in counts.items():
            unsettled.update({name: count for name, value in fates[key].items() if value is None})
        yield (
            Message(
                f"the measured nodes cannot tell the fates apart in {len(ambiguous) / len(rows):.0%} of the "
                f"rows, which leave open {listed([name for name, _ in unsettled.most_common()], 5)}",
                Advice(
                    ". Map more nodes to genes with ",
                    Option("genes"),
                    ", or ask for less with ",
                    Option("target"),
                ),
            )
        )
