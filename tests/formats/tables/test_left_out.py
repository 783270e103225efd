"""The one rule of all readers of tables: adding or reordering columns never changes an answer in silence."""

import csv
import io
import re
from typing import NamedTuple

import pandas
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from bnsense.api.answers import problem_in
from bnsense.errors import Error
from bnsense.formats.cells.gene_map import read_gene_map
from bnsense.formats.cells.options import ReadingOptions
from bnsense.formats.cells.reader import read_cells
from bnsense.formats.changes.kinds import CONDITIONS, VARIANTS
from bnsense.formats.changes.reader import read_changes
from bnsense.formats.files.source import Fetched
from bnsense.formats.models.registry import read_model
from bnsense.formats.tables.costs import read_costs
from bnsense.formats.tables.left_out import Column, name_left_out
from bnsense.formats.tables.readings import read_readings
from bnsense.formats.tables.sheets import TextRows
from bnsense.messages import Note
from support import from_text

PROBLEM = problem_in(from_text("Vex, !Qor & Sig\nQor, !Vex\nZim, Vex\n", observe=["Vex"]))
WITHOUT_INPUTS = problem_in(from_text("Vex, !Qor\nQor, !Vex\nZim, Vex\n"))
TWO_INPUTS = problem_in(from_text("Vex, !Qor & Sig\nQor, !Vex & Lig\nZim, Vex\n"))
NAMES = PROBLEM.model.all_names


def changes(text, warn):
    named, _ = read_changes(Fetched("t", text.encode()), PROBLEM.model, VARIANTS, warn)
    return {name: sorted(each) for name, each in named.items()}


def conditions(text, warn):
    named, _ = read_changes(Fetched("t", text.encode()), TWO_INPUTS.model, CONDITIONS, warn)
    return {name: sorted(each) for name, each in named.items()}


def readings(text, warn):
    return read_readings(TextRows(text, "t"), "t", PROBLEM, warn)


def costs(text, warn):
    return read_costs(text.encode(), "t", NAMES, warn)


def genes(text, warn):
    return read_gene_map(pandas.read_csv(io.StringIO(text), dtype=str), NAMES, warn)


def rules(text, warn):
    problem = read_model("m.csv", lambda _: text.encode())
    for message in problem.warnings:
        warn(message)
    return {node: rule.text() for node, rule in problem.model.rules.items()}


def cells(text, warn):
    table = read_cells(Fetched("t", text.encode()), WITHOUT_INPUTS, ReadingOptions(values="expression"), warn)
    # A column of words goes with its cells into the answer, which names it as well as a message does.
    of_ids = [title for title, *texts in columns_in(text) if texts == table.rows.ids]
    for title in (*table.rows.labels, *of_ids):
        warn(Note(f'"{title}"'))
    # Of two columns of ids, the first names the rows and the other is a label. That changes no reading.
    return [dict(zip(table.names, row)) for row in table.amounts.tolist()]


LAYOUTS = {
    "a change in each row": (changes, "variant,node,level\nm,Vex,0\nm,Qor,1\nn,Vex,1\no,Zim,0"),
    "other titles": (changes, "drug,target,effect\nm,Vex,KO\nm,Qor,OE\nn,Vex,OE\no,Zim,KO"),
    "two changes in a row": (changes, "mutant,gene 1,level 1,gene 2,level 2\nm,Vex,0,Qor,1\nn,Zim,1,,"),
    "a column for each node": (changes, "variant,Vex,Qor\nm,0,1\nn,1,\no,,0\np,0,"),
    "a row for each node": (changes, "node,m,n,o\nVex,0,1,\nQor,1,,0"),
    "whole changes": (changes, "name,perturbation\nm,Vex%0 Qor%1\nn,Zim%1"),
    "conditions": (conditions, "condition,Sig,Lig\nm,0,1\nn,1,0\no,0,0\np,1,"),
    "readings": (readings, "t,Sig,Vex\n0,1,0\n1,1,1\n3,0,1\n4,0,0"),
    "readings without steps": (readings, "Sig,Vex\n1,0\n1,1\n0,1\n0,0"),
    "costs": (costs, "node,cost\nVex,2\nQor,3\nZim,5"),
    "costs under other titles": (costs, "protein,price\nVex,2\nQor,3\nZim,5"),
    "genes": (genes, "node,gene\nVex,Aaa\nVex,Bbb\nQor,Ccc"),
    "rules": (rules, "targets,factors\nVex,!Qor\nQor,!Vex"),
    "cells": (cells, "cell,Vex,Qor\nc1,1.5,7.5\nc2,6.5,0.5\nc3,2.5,8.5\nc4,7.5,1.5"),
    "wells": (
        cells,
        "sample,gene,value\ns,Vex,1.5\ns,Qor,8.5\ns,Vex,2.5\ns,Qor,7.5\nu,Vex,8.5\nu,Qor,1.5\nu,Vex,7.5\nu,Qor,2.5",
    ),
}
TITLES = (
    "note Reference id name condition treatment state value type gene symbol target source weight time "
    "replicate batch Well Ct cluster Vex.1 Vex_2 rule dose xyzzy"
)
PATTERNS = [
    "ww",
    "ww xx",
    "ww ww xx xx",
    "7 8 9 11 12 13 14 15",
    "0 1",
    "1 1 2 2",
    "Zim Qor",
    "KO OE",
    "0.25 3.5",
]
added_columns = st.dictionaries(
    st.sampled_from(TITLES.split()), st.sampled_from(PATTERNS), min_size=1, max_size=2
)


class Outcome(NamedTuple):
    answer: object
    messages: list

    @property
    def warns(self):
        return not all(isinstance(message, Note) for message in self.messages)


def outcome(read, columns):
    text, messages = io.StringIO(), []
    csv.writer(text, lineterminator="\n").writerows(zip(*columns))
    try:
        return Outcome(read(text.getvalue(), messages.append), messages)
    except Error as error:
        return Outcome(None, [str(error)])


def columns_in(text):
    return list(zip(*csv.reader(text.splitlines())))


@pytest.mark.parametrize("layout", LAYOUTS)
@given(data=st.data())
def test_the_order_of_columns_changes_no_answer(layout, data):
    read, text = LAYOUTS[layout]
    plain = outcome(read, columns_in(text))
    assert plain.answer and not plain.warns
    assert outcome(read, data.draw(st.permutations(columns_in(text)))).answer == plain.answer


@pytest.mark.parametrize("layout", LAYOUTS)
@settings(max_examples=150)
@given(added=added_columns, data=st.data())
def test_a_further_column_is_used_or_named(layout, added, data):
    read, text = LAYOUTS[layout]
    columns = columns_in(text)
    height, titles = len(columns[0]) - 1, {column[0].lower() for column in columns}
    further = [
        (title, *(pattern.split() * height)[:height])
        for title, pattern in added.items()
        if title not in titles
    ]
    plain = outcome(read, columns)
    one, other = (outcome(read, data.draw(st.permutations(columns + further))) for _ in range(2))
    assert one.answer == other.answer or one.warns or other.warns
    if one.answer is None:
        return
    said = " ".join(one.messages).lower()
    unnamed = [column for column in further if not re.search(rf'(?:"|as |: ){column[0].lower()}\b', said)]
    if one.answer == plain.answer:
        assert not unnamed
    elif not one.warns:
        # Some column is used, and so the answer depends on it.
        for column in unnamed:
            assert outcome(read, columns + [each for each in further if each != column]).answer != one.answer
        assert unnamed


def test_a_column_that_may_matter_gets_a_warning_and_any_other_a_note():
    said = []
    columns = [Column(0, ""), Column(1, "a"), Column(2, "b"), Column(3, "")]
    name_left_out(columns, lambda column: "although {it} matters" if column.title else None, "t", said.append)
    assert said == [
        "t: the columns no. 1, no. 4 are left out",
        't: the columns "a", "b" are left out, although each matters',
    ]
    assert [isinstance(message, Note) for message in said] == [True, False]
