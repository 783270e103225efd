"""The titles of statistics, which an analysis has put beside the samples of each gene."""

from __future__ import annotations

import re
from collections.abc import Sequence

_GAP = r"[\W_]*"


def _word(words: str) -> re.Pattern[str]:
    """Match a title that has one of these words, alone or beside others, as in `JTK_pvalue`."""
    return re.compile(rf"(?:.*[\W_])?(?:{words})(?:[\W_].*)?", re.IGNORECASE)


_TEST = _word(
    rf"[pq]{_GAP}val(?:ue)?s?|p{_GAP}adj(?:usted)?|adj(?:usted)?{_GAP}p|fdr|fwer|bh{_GAP}q|bonferroni|lfcse"
)
_CHANGE = rf"(?:avg{_GAP})?log{_GAP}(?:2|10)?{_GAP}(?:fc|fold{_GAP}changes?)|fold{_GAP}changes?|lfc"
_SURE = re.compile(
    rf"{_CHANGE}|aveexpr|log{_GAP}cpm|z{_GAP}scores?|t{_GAP}stat(?:istic)?|pct\.[12]"
    rf"|(?:gene{_GAP}|k{_GAP}means{_GAP})?(?:clusters?|modules?|group|class)(?:{_GAP}(?:id|no|nr|number))?|k{_GAP}means",
    re.IGNORECASE,
)
# A sample may have any of these names, so they count only beside a sure statistic.
_BESIDE_A_TEST = re.compile(
    r"(?:.*[\W_])?(?:per(?:iod)?|lag|r?amp(?:litude)?|(?:acro)?phase|mesor|stat(?:istic)?|scores?|rank|auc)"
    r"|meta\dd_\w+|[pqtz]|lr|tau|fc|df|rho|r2",
    re.IGNORECASE,
)
_ANY_CHANGE = _word(_CHANGE)
_SPREAD = _word("sd|std|stdev|se|sem|cv|variance")
_MEAN = _word("means?|average|avg")
# limma's log odds and F value. Beside a sample A, they are samples too.
_OF_LIMMA = ("B", "F")


def statistics_among(titles: Sequence[str]) -> list[int]:
    """Return the places of the titles that name a statistic, and no sample."""
    sure = {place for place, title in enumerate(titles) if _TEST.fullmatch(title) or _SURE.fullmatch(title)}
    patterns = []
    if sure:
        patterns += [_BESIDE_A_TEST, _ANY_CHANGE]
    if sure or any(map(_MEAN.fullmatch, titles)):
        patterns.append(_SPREAD)
    if not patterns:
        return []
    letters = _OF_LIMMA if sure and "A" not in titles else ()

    def is_likely(title: str) -> bool:
        # A number at the end, as in SD_2, counts the samples.
        is_numbered = title[-1:].isdigit() and title.lower() != "r2"
        return title in letters or (not is_numbered and any(each.fullmatch(title) for each in patterns))

    return [place for place, title in enumerate(titles) if place in sure or is_likely(title)]
