"""Each answer as the JSON that users rely on."""

from __future__ import annotations

import json
import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import Any

from bnsense.formats.models.native.experiment import experiment_settings
from bnsense.formats.models.native.settings import design_mark, spec_of
from bnsense.network.classified import AnyCell, Findings, Response
from bnsense.network.coverage import FIELDS_OF_FORMAT_8, refuse_uncovered_fields
from bnsense.network.fates import Fate, Fates, Outcome, SharedKey, fates_as_dicts
from bnsense.network.goals import GoalName
from bnsense.network.model import Model
from bnsense.network.problem import Problem, as_lists
from bnsense.network.results import (
    Check,
    Design,
    ModelInfo,
    Reconstruction,
    Simulation,
    Tradeoff,
    Verification,
)
from bnsense.network.variants import changes_by_variant
from bnsense.views.experiment_words import inputs_left_open
from bnsense.views.variant_words import is_new

SCHEMA = 1
Record = dict[str, Any]
_ALL, _ROWS_AT_ONCE = slice(None), 10_000
# Valid inside JSON strings, but a terminal acts on them, or UTF-8 cannot hold them.
_UNSAFE_IN_JSON = "[\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff]"


def json_line(record: Mapping[str, Any] | Sequence[Record]) -> str:
    """Write a record as one line of JSON, with every character escaped that a terminal acts on."""
    text = json.dumps(record, ensure_ascii=False)
    if not text.isascii() or "\x7f" in text:
        text = re.sub(_UNSAFE_IN_JSON, lambda match: f"\\u{ord(match[0]):04x}", text)
    return text + "\n"


def with_field(line: str | Iterable[str], key: str, value: object) -> str | Iterable[str]:
    """Add a last field to a record that has been written already, in one piece or in several."""
    end = f", {json_line({key: value})[1:]}"
    if isinstance(line, str):
        return line.removesuffix("}\n") + end
    return (piece.removesuffix("}\n") + end if piece.endswith("\n") else piece for piece in line)


def record_of(problem: Problem, result: object) -> Record:
    """Return the JSON of any result but a classification. Without a result, that is the model's spec."""
    writers: dict[type, Callable[[Problem, Any], Record]] = {
        Design: _design_record,
        Check: _check_record,
        Tradeoff: _tradeoff_record,
        Simulation: _simulation_record,
        Reconstruction: _reconstruction_record,
        Fates: _fates_record,
        ModelInfo: _info_record,
    }
    for kind, write in writers.items():
        if isinstance(result, kind):
            return write(problem, result)
    return _head(problem) | spec_of(problem) | design_mark(problem)


def error_record(path: str, error: str, warnings: Sequence[str]) -> Record:
    """Return the JSON of a model that failed."""
    return {"schema": SCHEMA, "model": path, "error": error, "warnings": list(warnings)}


def verification_record(result: Verification) -> Record:
    """Return the JSON of `verify`, without its warnings."""
    return {
        "schema": SCHEMA,
        "model": result.model,
        "certificate": result.certificate,
        "proven": result.proven,
        "claim": list(result.claim),
        "reason": result.reason,
        "converted": result.converted,
    }


def _design_record(problem: Problem, design: Design) -> Record:
    record = {
        **_head(problem),
        **_asked(problem, design.goal),
        **_if_given(best_effort=design.recognition is not None),
        "method": design.method,
        **_names(problem),
        "sensors": None if design.sensors is None else [sensor.to_dict() for sensor in design.sensors],
        "paths": [list(path) for path in design.paths],
        "pinned": [pin.to_dict() for pin in design.pinned],
        "horizon": design.horizon,
        "cost": design.cost,
        "optimal": design.optimal,
        "lower_bound": design.lower_bound,
        "alternatives": [list(names) for names in design.alternatives],
    }
    record |= _protocol(problem, design)
    if design.method == "exact" and design.horizon and not design.least:
        record |= {"least": False, "horizon_at_least": design.horizon_at_least}
    if design.shorter:
        record["shorter"] = design.shorter.to_dict()
    if design.agreement is not None:
        record["agreement"] = dict(design.agreement)
    if design.variants:
        record["by_variant"] = design.variants.to_dict()
    if design.rehearsal:
        record["rehearsal"] = design.rehearsal.to_dict()
    if design.essential is not None:
        record |= {"alternatives_complete": True, "essential": list(design.essential)}
    if design.witness:
        record["witness"] = design.witness.to_dict()
    if design.recognition:
        record |= design.recognition.to_dict()
    if design.complete is False:
        record["remedy"] = design.remedy and design.remedy.to_dict()
    if problem.genes:
        names = (sensor.name for sensor in (*problem.sensors, *(design.sensors or ())))
        record["genes"] = {name: list(problem.genes[name]) for name in names if name in problem.genes}
    return record | _if_given(stopped=design.stopped)


def _check_record(problem: Problem, check: Check) -> Record:
    sequences = {notion: sequence.to_dict() for notion, sequence in (check.sequences or {}).items()}
    return {
        **_head(problem),
        **_asked(problem, check.goal),
        "method": check.method,
        "verdict": check.verdict,
        "horizon": check.horizon,
        "least": check.least,
        **_if_given(horizon_at_least=not check.least and check.horizon_at_least),
        "witness": check.witness and check.witness.to_dict(),
        **_shortfall(check),
        **_protocol(problem, check),
        **({"by_variant": check.variants.to_dict()} if check.variants else {}),
        **({} if check.notions is None else {"notions": dict(check.notions), "sequences": sequences}),
        **_if_given(violations=check.violations and check.violations.to_dict(), stopped=check.stopped),
    }


def _shortfall(check: Check) -> Record:
    if check.recognition is None:
        return {}
    return check.recognition.to_dict() | {"remedy": check.remedy and check.remedy.to_dict()}


def _protocol(problem: Problem, answer: Design | Check) -> Record:
    if problem.model.input_mode != "chosen":
        return {}
    return {
        "max_steps": max(problem.question.stimulus_steps, answer.horizon or 0),
        "stimulus": answer.stimulus and as_lists(answer.stimulus),
        **_if_given(resets=answer.resets),
    }


def _tradeoff_record(problem: Problem, tradeoff: Tradeoff) -> Record:
    witness = tradeoff.unlimited.witness
    return {
        **_head(problem),
        **_asked(problem, tradeoff.unlimited.goal),
        "points": tradeoff.points(),
        **_if_given(witness=witness and witness.to_dict(), stopped=tradeoff.stopped),
    }


def _info_record(problem: Problem, info: ModelInfo) -> Record:
    return {
        **_head(problem),
        **_names(problem),
        "sinks": list(problem.model.sinks),
        "levels": dict(problem.model.levels),
        **_uncertainty(problem.model),
        "edges": info.edges,
        "max_in_degree": max(info.in_degrees),
        "in_degrees": [list(pair) for pair in info.in_degrees.items()],
        "nonfunctional": [list(pair) for pair in info.nonfunctional],
        "self_sustaining": list(info.self_sustaining),
        **_if_given(listed_conditions=list(problem.listed_states.conditions)),
        **_if_given(listed_states=list(problem.listed_states.states)),
    }


def _simulation_record(problem: Problem, simulation: Simulation) -> Record:
    return {
        **_head(problem),
        **_experiment(problem),
        "columns": ["t", *simulation.columns],
        "rows": [[step, *row] for step, row in enumerate(simulation.rows)],
        "initial": dict(simulation.initial),
        "current": dict(simulation.current),
    }


def _reconstruction_record(problem: Problem, result: Reconstruction) -> Record:
    conflict, outlook = result.conflict, result.outlook
    return {
        **_head(problem),
        **_asked(problem, result.goal),
        "method": result.method,
        "status": result.status,
        "steps": len(result.run) - 1,
        "initial": dict(zip(problem.model.nodes, result.run[0])),
        "current": dict(zip(problem.model.nodes, result.run[-1])),
        "corrections": [
            {"t": correction.t, "sensor": correction.sensor} for correction in result.corrections
        ],
        **_if_given(
            conflict=conflict and {"t": conflict.t, "sensors": list(conflict.sensors)},
            outlook=outlook and {"settles": outlook.settles, "steps": outlook.steps},
            stopped=result.stopped,
        ),
    }


def classification_record(problem: Problem, findings: Findings, rows: slice = _ALL) -> Record:
    """Return the JSON of classified cells, with just these of their rows."""
    result, table = findings.result, findings.table
    record = {
        **_head(problem),
        **_asked(problem, result.goal),
        "doubts": list(result.doubts),
        "rows": list(map(_row_record, result.rows[rows])),
        **_if_given(stopped=findings.stopped),
    }
    if result.labels is not None:
        record["labels"] = {label: dict(counts) for label, counts in result.labels.items()}
    if result.agreement_with_labels is not None:
        record["labels_as_fates"] = list(result.labels_as_fates)
        record["agreement_with_labels"] = dict(result.agreement_with_labels)
        record["against_labels"] = list(result.against_labels)
    if result.agreement is None:
        return record
    return record | {
        "estimate": True,
        "read_as": table.kind,
        "neighbours": findings.has_neighbours,
        "matched": {name: list(titles) for name, titles in result.matched.items()},
        "unmatched": list(result.unmatched),
        "agreement": dict(result.agreement),
        "fit": result.fit,
    }


def _row_record(cell: AnyCell) -> Record:
    record = cell._asdict()
    if "responses" in record:
        record["responses"] = {name: _response_record(each) for name, each in record["responses"].items()}
    return record


def _response_record(response: Response) -> Record:
    fates = response.fates and fates_as_dicts(response.fates)
    return {"status": response.status, "name": response.name, "fates": fates, "values": dict(response.values)}


def classification_json(problem: Problem, findings: Findings) -> Iterator[str]:
    """Yield the record's line in pieces, so that a million rows are never in memory at once."""
    before, _, after = json_line(classification_record(problem, findings, slice(0))).partition('"rows": []')
    yield f'{before}"rows": ['
    for start in range(0, len(findings.result.rows), _ROWS_AT_ONCE):
        rows = list(map(_row_record, findings.result.rows[start : start + _ROWS_AT_ONCE]))
        yield (", " if start else "") + json_line(rows)[1:-2]
    yield f"]{after}"


def _fates_record(problem: Problem, result: Fates) -> Record:
    def entry(fate: Fate) -> Record:
        record = {
            "name": fate.name,
            "values": dict(fate.values),
            "inputs": list(map(dict, fate.inputs)),
            "inputs_complete": fate.inputs_complete,
        }
        if variants := problem.question.variants:
            is_known = fate.variants is not None
            record["variants"] = list(fate.variants or ()) if is_known else None
            record["is_new"] = is_new(fate, variants.names) if is_known else None
        if problem.question.conditions:
            record["conditions"] = None if fate.conditions is None else list(fate.conditions)
        if fate.conditions_by_variant is not None:
            record["conditions_by_variant"] = {
                name: list(each) for name, each in fate.conditions_by_variant.items()
            }
        if problem.question.treatments:
            return record | _outcomes_record(fate)
        if problem.sensors or problem.is_design:
            return record | {"readings": None if fate.readings is None else list(map(dict, fate.readings))}
        return record

    return {
        **_head(problem),
        **_asked(problem, result.goal),
        "fates": list(map(entry, result.fates)),
        "complete": result.complete,
        **_if_given(keys=list(map(_key_record, result.keys or ()))),
        **_if_given(stopped=result.stopped),
    }


def _outcomes_record(fate: Fate) -> Record:
    def entry(outcome: Outcome) -> Record:
        circumstances = _if_given(
            variants=list(outcome.variants or ()), conditions=list(outcome.conditions or ())
        )
        return outcome.to_dict() | {"only_if": dict(outcome.only_if), **circumstances}

    return {
        "outcomes": {name: list(map(entry, outcomes)) for name, outcomes in (fate.outcomes or {}).items()},
        "outcomes_complete": fate.outcomes_complete,
        "changed_by": list(fate.changed_by),
    }


def _key_record(key: SharedKey) -> Record:
    def entry(fate: Fate) -> Record:
        return fate.to_dict() | {"readings": list(map(dict, fate.readings or ()))}

    entries = None if key.fates is None else list(map(entry, key.fates))
    if key.treatment is None:
        return {"variants": list(key.variants), "fates": entries}
    return {"treatment": key.treatment, "variants": list(key.variants), "outcomes": entries}


def _asked(problem: Problem, goal: GoalName) -> Record:
    rules = {name: rule.text() for name, rule in problem.question.fates.items()}
    record = {"goal": goal, **_if_given(targets=list(problem.question.asked), named_fates=rules)}
    return record | _experiment(problem) | _if_given(spare=problem.question.spare)


def _experiment(problem: Problem) -> Record:
    """Return what nobody records, what was fixed, the variants, the conditions, the start and treatments."""
    model, question = problem.model, problem.question
    record = _uncertainty(model)
    if variants := question.variants:
        record |= {"variants": list(variants.names), "variant_mode": variants.mode}
    if variants and not variants.is_ensemble:
        record["variant_changes"] = changes_by_variant(variants, model)
    record |= experiment_settings(problem)
    if question.conditions:
        record["open_inputs"] = list(inputs_left_open(problem))
    if question.start:
        record["start_unnamed"] = question.start.unnamed(model)
    return record


def _uncertainty(model: Model) -> Record:
    probabilities = {
        node: [each.probability for each in choice.alternatives] for node, choice in model.choices.items()
    }
    return _if_given(
        disturbances=list(model.disturbances),
        probabilities=probabilities,
        switch_together=model.switches_together,
        delays=dict(model.delays),
    )


def _head(problem: Problem) -> Record:
    refuse_uncovered_fields(problem, FIELDS_OF_FORMAT_8, "JSON")
    return {"schema": SCHEMA, "model": problem.model.path}


def _names(problem: Problem) -> Record:
    outputs = [sensor.to_dict() for sensor in problem.sensors]
    return {"nodes": list(problem.model.nodes), "inputs": list(problem.model.inputs), "outputs": outputs}


def _if_given(**values: object) -> Record:
    return {key: value for key, value in values.items() if value}
