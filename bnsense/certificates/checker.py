"""Check a certificate of bnsense against a Boolean network:  python checker.py MODEL.bnet CERTIFICATE

The exit code is 0 if the claim is proven, 1 if it is not, and 2 if a file cannot be read. This file needs
only Python 3.10 or later. It does no search, and believes nothing: it reads the rules, builds each formula,
and takes the certificate's evidence as hints. The manual's reference describes the format.

All nodes update at once. Two runs are a *blind pair* if every sensor reads the same in both, although they
differ in what is to be known. Sensors suffice just if there is no blind pair.
"""

import gzip
import io
import json
import math
import re
import sys
import zlib
from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Iterable, Sequence
from contextlib import suppress
from fractions import Fraction
from typing import Any

FORMAT = 1
# These keep a stranger's certificate from filling the memory.
MAX_BYTES, MAX_DIAGRAM_STEPS, MAX_LITERALS = 256 * 2**20, 4_000_000, 50_000_000
TRUE, FALSE = 1, -1
Bits = frozenset[int]
Json = dict[str, Any]


class UnreadableError(Exception):
    """A file is no plain model, or no certificate."""

    def __init__(self, cause: str, line: int | None = None) -> None:
        self.cause, self.line = cause, line


class NotProvenError(Exception):
    """The certificate does not prove its claim about this model."""


def need(condition: object, reason: str) -> None:
    """Reject the certificate unless the condition holds."""
    if not condition:
        raise NotProvenError(reason)


# ---- 1. The files ------------------------------------------------------------------------------------------

TOKEN = re.compile(r'"(?:[^"\\]|\\.)*"|[^\s!&|()]+|\S')
CONSTANTS = {"0": 0, "false": 0, "False": 0, "FALSE": 0, "1": 1, "true": 1, "True": 1, "TRUE": 1}
RESERVED = {*CONSTANTS, *"!&|()"}


def read_certificate(data: bytes) -> Json:
    """Parse JSON, which may be gzipped. A repeated key is refused, since a person may read the other one."""

    def without_repeats(pairs: list[tuple[str, Any]]) -> Json:
        if len(dict(pairs)) < len(pairs):
            raise UnreadableError("a key stands twice in this JSON")
        return dict(pairs)

    try:
        if data.startswith(b"\x1f\x8b"):
            data = gzip.GzipFile(fileobj=io.BytesIO(data)).read(MAX_BYTES + 1)
        if len(data) > MAX_BYTES:
            raise UnreadableError(f"the certificate is larger than {MAX_BYTES >> 20} MiB, which is the limit")
        certificate = json.loads(data, object_pairs_hook=without_repeats)
    except (ValueError, OSError, EOFError, zlib.error, RecursionError, MemoryError) as fault:
        raise UnreadableError("this is no JSON, or it is cut short", getattr(fault, "lineno", None)) from None
    if not isinstance(certificate, dict) or certificate.get("certificate") != "bnsense":
        raise UnreadableError("this is no certificate of bnsense")
    if certificate.get("format") != FORMAT:
        raise UnreadableError(f"this checker reads only certificates of format {FORMAT}; get a newer one")
    return certificate


class Model:
    """The tokens of each bit's rule. A name without a rule is an input, and others may be `declared`.

    A node with the levels 0 to m has the bits X_b1 to X_bm, where X_bk says X >= k. Any other is its own bit.
    """

    def __init__(self, rules: dict[str, list[str]], declared: Iterable[str], levels: dict[str, int]) -> None:
        self.rules, self.levels = rules, levels
        self.all_bits = set(rules).union(*rules.values(), *map(self.bits, declared)) - RESERVED

    def bits(self, name: str) -> list[str]:
        """Return the names of the bits of a node or input."""
        highest = self.levels.get(name, 1)
        return [name] if highest == 1 else [f"{name}_b{level}" for level in range(1, highest + 1)]


def read_model(data: bytes) -> Model:
    """Read the lines `node, rule` of a .bnet file, and four comments of the form `# bnsense: key JSON`.

    They give the `inputs`, the `levels`, the true `names` of stand-ins, and `reporters` that are no nodes.
    """
    rules, comments = dict[str, list[str]](), {}
    for number, line in enumerate(re.split(r"\r\n?|\n", data.decode("utf-8-sig", "replace")), 1):
        content = line.partition("#")[0].strip()
        if comment := re.fullmatch(r"# bnsense: (inputs|levels|names|reporters) +([\[{].*)", line.strip()):
            comments[comment[1]] = comment[2]
        elif content and not re.fullmatch(r"(?i)targets\s*,\s*factors", content):
            rule = re.fullmatch(r"(\w+)\s*,([\w\s!&|()]+)", content, re.ASCII)
            if not rule or rule[1] in rules or rule[1] in RESERVED or not (tokens := tokens_of(rule[2])):
                raise UnreadableError("this is no plain rule for a further node, as in `A, B & !C`", number)
            rules[rule[1]] = tokens
    with suppress(ValueError, TypeError, AttributeError, RecursionError):
        notes = {key: json.loads(value) for key, value in comments.items()}
        reporters, levels = set(notes.get("reporters", ())), dict(notes.get("levels", {}))
        rules = {node: tokens for node, tokens in rules.items() if node not in reporters}
        words = Model(rules, (), {}).all_bits
        true = {word: str(notes.get("names", {}).get(word, word)) for word in words}
        are_distinct = len(set(true.values()) - RESERVED) == len(words) and reporters.isdisjoint(words)
        if rules and are_distinct and all(highest in range(2, 10) for highest in levels.values()):
            rules = {true[node]: [true.get(each, each) for each in tokens] for node, tokens in rules.items()}
            return Model(rules, notes.get("inputs", ()), levels)
    raise UnreadableError("this file has no rules, or a bnsense comment that does not fit them")


def tokens_of(text: str) -> list[str]:
    """Split an expression of names, !, &, | and brackets. Return no tokens if it is not well formed."""
    tokens = [json.loads(token) if token[0] == '"' else token for token in TOKEN.findall(text)]
    depth, follows_an_operand = 0, False
    for token in tokens:
        depth += (token == "(") - (token == ")")
        if depth < 0 or follows_an_operand != (token in ("&", "|", ")")):
            return []
        follows_an_operand = token not in ("!", "&", "|", "(")
    return tokens if follows_an_operand and not depth else []


class Rule:
    """A Boolean function as a reduced ordered decision diagram (Bryant, 1986).

    Branches 0 and 1 are the constants, and branch 2 + i is `branches[i]`: a bit, and the earlier branches for
    its being off and on. No path reads a bit twice, so every path is possible. The `meaning` of a name is a
    constant and some bits, which must all be 1. The `order` of the bits changes only the size.
    """

    def __init__(self, tokens: list[str], meaning: Json, order: list[int], limit: int) -> None:
        need(tokens, "an expression is not well formed")
        ranks = {bit: rank - len(order) for rank, bit in enumerate(order)}
        made: list[Any] = [(math.inf,), (math.inf,)]
        numbers, chosen = dict[tuple[int, ...], int](), dict[tuple[int, ...], int]()

        def branch(rank: int, bit: int, low: int, high: int) -> int:
            if low != high and numbers.setdefault((bit, low, high), len(made)) == len(made):
                made.append((rank, bit, low, high))
            return low if low == high else numbers[bit, low, high]

        def choose(condition: int, then: int, otherwise: int) -> int:
            if condition < 2 or then == otherwise:
                return then if condition else otherwise
            if (then, otherwise) == (1, 0):
                return condition
            if (key := (condition, then, otherwise)) not in chosen:
                need(len(chosen) < limit, "the decision diagram of a rule is too large")
                rank, bit, _, _ = min(made[condition], made[then], made[otherwise])
                lows, highs = zip(*[made[own][2:] if made[own][0] == rank else (own, own) for own in key])
                chosen[key] = branch(rank, bit, choose(*lows), choose(*highs))
            return chosen[key]

        def keep(number: int) -> int:
            if number not in kept:
                self.branches.append((made[number][1], keep(made[number][2]), keep(made[number][3])))
                kept[number] = len(self.branches) + 1
            return kept[number]

        # The text so far is `terms | factors & ...`. Each open bracket has put such a state on the stack.
        terms, factors, is_negated, stack = 0, 1, False, []
        for token in tokens:
            if token == "!":
                is_negated = not is_negated
            elif token == "|":
                terms, factors = choose(terms, 1, factors), 1
            elif token == "(":
                stack.append((terms, factors, is_negated))
                terms, factors, is_negated = 0, 1, False
            elif token != "&":
                if token == ")":
                    value, (terms, factors, is_negated) = choose(terms, 1, factors), stack.pop()
                else:
                    value, bits = meaning.get(token) or (CONSTANTS[token], ())
                    for bit in bits:
                        value = choose(branch(ranks.get(bit, bit), bit, 0, 1), value, 0)
                factors = choose(value, 0, factors) if is_negated else choose(value, factors, 0)
                is_negated = False
        self.branches, kept = list[tuple[int, int, int]](), {0: 0, 1: 1}
        self.root = keep(choose(terms, 1, factors))
        self.bits = frozenset(bit for bit, _, _ in self.branches)
        made, numbers, chosen = [], {}, {}  # The functions above would keep these in memory.

    def at(self, on: Bits) -> int:
        """Return the value in the state in which just these bits are on."""
        number = self.root
        while number > 1:
            bit, low, high = self.branches[number - 2]
            number = high if bit in on else low
        return number

    def is_always(self, value: int, on: Bits, free: Bits) -> bool:
        """Say whether the rule has this value in all states that are like `on`, but for the `free` bits."""
        reached, pending = set(), [self.root]
        for number in pending:
            if number > 1 and number not in reached:
                bit, low, high = self.branches[number - 2]
                pending += (low, high) if bit in free else (high if bit in on else low,)
            reached.add(number)
        return 1 - value not in reached

    def is_fixed_by(self, cube: dict[int, int], value: int) -> bool:
        """Say whether the rule has this value wherever these bits have theirs."""
        return self.is_always(value, frozenset(filter(cube.get, self.bits)), self.bits.difference(cube))

    def fold(self, zero: int, one: int, combine: Callable[[int, int, int], int]) -> int:
        """Compute a value for each branch from its bit and the values of its ends, and return the root's."""
        results = [zero, one]
        for bit, low, high in self.branches:
            results.append(combine(bit, results[low], results[high]))
        return results[self.root]


# ---- 2. The claim ------------------------------------------------------------------------------------------

# The types of each field. Any other field would be a claim that nobody checks, and is refused.
FIELDS: dict[str, tuple[type, ...]] = {
    **dict.fromkeys(["certificate", "verdict", "goal", "input_mode"], (str,)),
    **dict.fromkeys(["nodes", "inputs", "outputs", "targets", "exclude", "stimulus"], (list,)),
    **dict.fromkeys(["fixed", "fates", "costs", "evidence"], (dict,)),
    **dict.fromkeys(["sensors", "candidates"], (list, type(None))),
    **dict.fromkeys(["format", "horizon", "max_steps"], (int, type(None))),
    **dict.fromkeys(["cost", "lower_bound"], (int, float, type(None))),
    "optimal": (bool,),
}
GOALS = {
    "initial": "the state of {} at step 0",
    "current": "the state of {} at the last step",
    "steady": "the state of {} in any fixed point",
    "attractor": "the values of {} in any attractor, that is, in any minimal trap space",
}
INPUT_MODES = {
    "varying": "are known, and may change at any step",
    "constant": "are known, and stay constant",
    "hidden": "are not known but stay constant, and so count as nodes",
    "unknown": "are not known, and may change at any step",
    "chosen": "follow the stimulus",
}


class Claim:
    """What a certificate claims about a model. Bits are numbered: the nodes, the named fates, the inputs."""

    def __init__(self, model: Model, stated: Json) -> None:
        for key in sorted({*FIELDS, *stated}):
            need(key in stated and type(stated[key]) in FIELDS.get(key, ()), f'the field "{key}" is invalid')
        self.model, self.stated, self.goal, self.mode = model, stated, stated["goal"], stated["input_mode"]
        need(self.goal in GOALS and self.mode in INPUT_MODES, "the goal or the input mode is unknown")
        self.is_snapshot = self.goal in ("steady", "attractor")
        is_misfit = self.mode in ("chosen", "unknown") if self.is_snapshot else stated["fates"]
        need(not is_misfit, "the question does not fit the goal")
        self._read_the_names(stated["nodes"], stated["inputs"], stated["fixed"])
        self._read_the_rules(stated["inputs"], stated["fixed"], stated["fates"])
        self.outputs = self._sensors(stated["outputs"])
        self.measured, self.logic = self._sensors([*stated["outputs"], *(stated["sensors"] or ())])
        # The two runs of a blind pair always agree on these bits.
        self.shared = self.measured.union(() if self.mode == "unknown" else self.inputs)
        targets = [bit for name in [*stated["fates"], *stated["targets"]] for bit in self.bits_of[name]]
        self.targets = frozenset(targets or self.nodes)
        need(self.targets <= set(self.nodes), "a target is no node")
        self.stimulus, self.last_step = list(map(self._row, stated["stimulus"])), stated["max_steps"]
        steps = self.last_step + 1 if self.mode == "chosen" else 0
        need(len(self.stimulus) == steps and (self.last_step or 0) >= 0, "the step limit is invalid")
        # These nodes may be measured, at these costs. A target may be only if it is listed as a candidate.
        nodes = {self.owners[bit] for bit in self.nodes} - set(stated["fates"])
        listed = nodes - set(stated["targets"]) if stated["candidates"] is None else set(stated["candidates"])
        need(nodes >= {*listed, *stated["exclude"], *stated["costs"]}, "a cost or a constraint names no node")
        for cost in stated["costs"].values():
            need(re.fullmatch(r"[0-9]{1,200}(/[0-9]{1,200})?", str(cost)), "a cost is not like 3 or 5/2")
        self.costs = {node: Fraction(stated["costs"].get(node, 1)) for node in listed - {*stated["exclude"]}}

    def _read_the_names(self, nodes: list[str], inputs: list[str], fixed: dict[str, int]) -> None:
        """Check that the claim names just what the model has, and number the bits."""
        model, names, fates = self.model, {*nodes, *inputs, *fixed}, self.stated["fates"]
        bits = [(name, level, bit) for name in names for level, bit in enumerate(model.bits(name), 1)]
        for bit in sorted(model.all_bits.symmetric_difference(bit for _, _, bit in bits)):
            raise NotProvenError(f'only the {"model" if bit in model.all_bits else "claim"} has "{bit}"')
        need(len(bits) == len(model.all_bits) and names >= model.levels.keys(), "the levels do not fit")
        need(all(fixed[name] in range(len(model.bits(name)) + 1) for name in fixed), "a level is unknown")
        need(names.isdisjoint(fates) and fixed.keys().isdisjoint(inputs), "a name stands twice")
        self.bits_of, self.owners = dict[str, range](), list[str]()
        for name in [*nodes, *inputs, *fates] if self.mode == "hidden" else [*nodes, *fates, *inputs]:
            need(name not in self.bits_of, "a name stands twice")
            size = max(fixed[name], 1) if name in fixed else len(model.bits(name))
            self.bits_of[name] = range(len(self.owners), len(self.owners) + size)
            self.owners += [name] * size
        self.upper_bits = frozenset(bit for own in self.bits_of.values() for bit in own[1:])
        # A bit of a level is read together with those below it.
        self.meaning = {bit: (1, self.bits_of.get(name, ())[:level]) for name, level, bit in bits}
        self.meaning |= {bit: (fixed[name] >= level, ()) for name, level, bit in bits if name in fixed}

    def _read_the_rules(self, inputs: list[str], fixed: dict[str, int], fates: dict[str, str]) -> None:
        """Give each node its rules. A hidden input keeps its value, and a fixed target is constant."""
        texts, is_input = list[list[str]](), set(inputs)
        for name, bits in self.bits_of.items():
            if name in fixed:
                texts += [["1" if fixed[name] else "0"]] * len(bits)
            elif name in fates:
                texts.append(tokens_of(fates[name]))
            elif name not in is_input:
                texts += [self.model.rules[bit] for bit in self.model.bits(name)]
            elif self.mode == "hidden":
                texts += [[bit] for bit in self.model.bits(name)]
        self.rules = [self.rule(str(node), tokens) for node, tokens in enumerate(texts)]
        self.nodes, self.inputs = range(len(texts)), range(len(texts), len(self.owners))
        self.readers: dict[int, list[int]] = defaultdict(list)
        for node, rule in enumerate(self.rules):
            if node in self.upper_bits:
                gap = self.rule(f"gap {node}", ["(", *texts[node], ")", "&", "!", "(", *texts[node - 1], ")"])
                need(gap.root == 0, "the model can turn a bit on above one that is off")
            for bit in rule.bits:
                self.readers[bit].append(node)

    def _sensors(self, sensors: list[dict[str, str]]) -> tuple[Bits, list[Rule]]:
        """Return the bits that these sensors measure, and the rules of those that read several."""
        measured, logic = set[int](), []
        for sensor in sensors:
            name, tokens = sensor["name"], tokens_of(sensor["expression"])
            is_whole = len(tokens) == 1 and tokens[0] in self.bits_of
            rule = None if is_whole else self.rule(f"sensor {name}", tokens)
            bits = rule.bits if rule else frozenset(self.bits_of[tokens[0]])
            need(len(sensor) == 2 and bits <= {*self.bits_of.get(name, bits)}, f'"{name}" is misnamed')
            if rule and len(bits) != 1:
                logic.append(rule)
            else:
                measured |= bits
        return frozenset(measured), logic

    def _row(self, levels: dict[str, int]) -> Bits:
        fit = all(level in range(len(self.bits_of[name]) + 1) for name, level in levels.items())
        need(fit and levels.keys() == set(self.stated["inputs"]), "the stimulus does not fit the inputs")
        return frozenset(bit for name, level in levels.items() for bit in self.bits_of[name][:level])

    def rule(self, key: str, tokens: list[str]) -> Rule:
        """Build a diagram, in the order of bits that the evidence suggests under this key."""
        return Rule(tokens, self.meaning, self.stated["evidence"]["orders"].get(key, []), MAX_DIAGRAM_STEPS)


# ---- 3. Sensors suffice: every blind pair satisfies a formula, and that formula has no solution ------------


class Formula:
    """Clauses about one step of both runs, and about its link to the next.

    A literal is a variable's number, or its negative. The same variable one step later is `width` higher.
    Each clause has a span: the first and last step that the runs must have for it to hold. A variable of the
    first run has a `mirror` in the second, unless both share it. Only the first run's clauses are stated.
    """

    def __init__(self) -> None:
        self.mirror, self.width, self.state, self.differences = [0, TRUE], 1, list[int](), list[int]()
        self.clauses, self.spans = list[list[int]](), list[tuple[int, int]]()

    def fresh(self, is_shared: bool = False) -> int:
        """Return a new variable, and make its mirror."""
        new = self.width + 1
        self.mirror += [new] if is_shared else [new + 1, new]
        self.width = len(self.mirror) - 1
        return new

    def mirrored(self, literal: int) -> int:
        """Return the literal that says of the other run what this one says, at the same step."""
        variable = (abs(literal) - 1) % self.width + 1
        return literal + (self.mirror[variable] - variable) * (1 if literal > 0 else -1)

    def later(self, literal: int, steps: int) -> int:
        """Return the same literal so many steps later. A constant stays as it is."""
        return literal if abs(literal) == TRUE else literal + steps * self.width * (1 if literal > 0 else -1)

    def add(self, *literals: int, span: tuple[int, int] = (0, 0)) -> None:
        """Add the clause that one of these is true."""
        clause = set(literals) - {FALSE}
        if TRUE not in clause and clause.isdisjoint([-literal for literal in clause]):
            self.clauses.append(sorted(clause))
            self.spans.append(span)

    def choice(self, condition: int, then: int, otherwise: int) -> int:
        """Return a literal for `then if condition else otherwise`, with the clauses that define it."""
        if abs(condition) == TRUE or then == otherwise:
            return otherwise if condition == FALSE else then
        if abs(then) == abs(otherwise) == TRUE:
            return condition * then
        gate = self.fresh(all(self.mirror[abs(each)] == abs(each) for each in (condition, then, otherwise)))
        for sign in (1, -1):
            self.add(-condition, -sign * then, sign * gate)
            self.add(condition, -sign * otherwise, sign * gate)
            self.add(-sign * then, -sign * otherwise, sign * gate)
        return gate

    def value(self, rule: Rule) -> int:
        """Return a literal for the rule's value in the `state`, which has a literal for each bit."""
        return rule.fold(FALSE, TRUE, lambda bit, low, high: self.choice(self.state[bit], high, low))

    def either_way(self, one: int, other: int) -> int:
        """Return a literal which says that `one` holds in one of the two runs, and `other` in the other."""
        gate = self.fresh(is_shared=True)
        self.add(gate, -one, -self.mirrored(other))
        for first in (one, self.mirrored(other)):
            self.add(-gate, first, self.mirrored(one))
            self.add(-gate, first, other)
        return gate

    def refute(self, proof: Iterable[str], horizon: int = 0) -> None:
        """Check that no pair of runs over the steps 0 to `horizon` satisfies the clauses.

        Each line of the proof gives one more clause, numbered on from those of the formula:
        - `m K` mirrors clause K. That holds, since a blind pair stays one if its two runs change places.
        - `s K N` shifts clause K and its span by N steps. That holds, since the rules never change.
        - `literals 0 hints` is as in LRAT (Cruz-Filipe and others, 2017). If all the literals are false, each
          hinted clause forces one more value, until one is violated. The span covers those of the hints.
        Nothing satisfies the empty clause, so no blind pair is as long as its span.
        """
        clauses, firsts, lasts = list(self.clauses), *([span[end] for span in self.spans] for end in (0, 1))
        room = MAX_LITERALS
        for line in proof:
            numbers, shift = list(map(int, line.lstrip("ms").split())), 0
            if line.startswith("m"):
                hints, clause = numbers[:1], list(map(self.mirrored, clauses[numbers[0]]))
            elif line.startswith("s"):
                hints, shift, offset = numbers[:1], numbers[1], numbers[1] * self.width
                clause = [each + offset if each > 0 else each - offset for each in clauses[numbers[0]]]
                need(not clause or min(map(abs, clauses[numbers[0]])) > -offset, "a shift goes below step 0")
            else:
                clause = numbers[: numbers.index(0)]
                hints, false = numbers[len(clause) + 1 :], set(clause)
                for hint in hints:
                    undecided = [literal for literal in clauses[hint] if literal not in false]
                    if len(undecided) != 1:
                        break
                    false.add(-undecided[0])
                need(hints and not undecided, "a step of the proof does not follow from this model and claim")
            clauses.append(clause)
            firsts.append(min(map(firsts.__getitem__, hints)) + shift)
            lasts.append(max(map(lasts.__getitem__, hints)) + shift)
            need((room := room - len(clause)) >= 0, "the proof has more literals than the limit allows")
        lengths = [last - first for clause, first, last in zip(clauses, firsts, lasts) if not clause]
        need(lengths, "the proof does not end in a contradiction")
        need(min(lengths) <= horizon, f"the proof needs a horizon of {min(lengths)}, and not {horizon}")


def _cube_of(signed: Iterable[int]) -> dict[int, int]:
    """Read values for some bits. Bit b is on if b + 1 is listed, and off if its negative is."""
    need(all(type(number) is int and number for number in signed), "a condition names no bit")
    return {abs(number) - 1: int(number > 0) for number in signed}


def two_runs(claim: Claim, cubes: dict[str, list[list[list[int]]]], horizon: int) -> Formula:
    """Describe the blind pairs for `initial` and `current`. For `steady`, the next step is the same step.

    For some nodes, `cubes` has conditions under which the rule is 0, and is 1. Each is tested here.
    A clause about one particular step gets the span of the whole run, so that no shift of it can count.
    """
    formula, whole_run, step = Formula(), (0, horizon), int(claim.goal != "steady")
    state = formula.state = [formula.fresh(bit in claim.shared) for bit in range(len(claim.owners))]
    differs = formula.differences
    differs += [FALSE if bit in claim.shared else formula.either_way(x, -x) for bit, x in enumerate(state)]
    laws = []  # Each has a condition at one step, and its effect at the next.
    for node, rule in enumerate(claim.rules):
        if str(node) not in cubes:
            result = formula.value(rule)
            laws += [([-result], -state[node]), ([result], state[node])]
        for value, side in zip((0, 1), cubes.get(str(node), ())):
            for cube in map(_cube_of, side):
                need(rule.is_fixed_by(cube, value), f'the model has another rule for "{claim.owners[node]}"')
                condition = [state[bit] if is_on else -state[bit] for bit, is_on in cube.items()]
                laws.append((condition, state[node] if value else -state[node]))
        laws.append(([-differs[bit] for bit in rule.bits], -differs[node]))  # Equal causes, equal effects.
    for bit in claim.inputs if claim.mode == "constant" else ():
        laws += [([state[bit]], state[bit]), ([-state[bit]], -state[bit])]
    for reading in map(formula.value, claim.logic):
        formula.add(-reading, formula.mirrored(reading))
    for bit in sorted(claim.upper_bits):
        formula.add(-state[bit], state[bit - 1])
    for condition, effect in laws:  # No more variables are made, so the width is final.
        formula.add(*(-literal for literal in condition), formula.later(effect, step), span=(0, step))
    for time, on in enumerate(claim.stimulus[: horizon + 1]):
        for bit in claim.inputs:
            formula.add(formula.later(state[bit] if bit in on else -state[bit], time), span=whole_run)
    asked = horizon if claim.goal == "current" else 0
    formula.add(*(formula.later(differs[bit], asked) for bit in claim.targets), span=whole_run)
    # A node differs only if a regulator did. So if a target differs at the end, then at every step so does
    # something from which a path without a sensor leads to a target. An unknown input breaks that chain.
    upstream, pending = set(), list(claim.targets)
    for bit in pending:
        if bit not in upstream and bit not in claim.shared:
            upstream.add(bit)
            pending += claim.rules[bit].bits if bit in claim.nodes else ()
    if claim.goal == "current" and upstream.isdisjoint(claim.inputs):
        formula.add(*(differs[bit] for bit in upstream))
    return formula


def require_a_trap_space(formula: Formula, claim: Claim, may_be: Sequence[Any], nodes: Iterable[int]) -> None:
    """Add what holds in a minimal trap space: a node may have a value just if its rule may.

    A trap space is a subspace that no rule can leave. If a free node's rule were constant there, fixing the
    node would give a smaller one. `may_be[bit]` has the two literals "may be 0" and "may be 1".
    """

    def either_end(bit: int, low: int, high: int) -> int:
        off, on = may_be[bit]  # One of the two holds. So if one end is true, the other needs no condition.
        by_low = low if high == TRUE else formula.choice(off, low, FALSE)
        return formula.choice(by_low, TRUE, high if low == TRUE else formula.choice(on, high, FALSE))

    for node in nodes:
        formula.add(*may_be[node])
        for own, ends in zip(may_be[node], ((TRUE, FALSE), (FALSE, TRUE))):
            result = claim.rules[node].fold(*ends, either_end)
            formula.add(-own, result)
            formula.add(own, -result)


def two_trap_spaces(claim: Claim, motifs: list[list[int]]) -> Formula:
    """Describe two minimal trap spaces that differ on a target, with a state of each that read the same."""
    formula = Formula()
    may_be = [(formula.fresh(), formula.fresh()) for _ in claim.nodes]
    may_be += [(-value, value) for value in [formula.fresh(is_shared=True) for _ in claim.inputs]]
    require_a_trap_space(formula, claim, may_be, claim.nodes)
    for motif in map(_cube_of, motifs):
        # Where two trap spaces meet there is a third. So a minimal one opposes a motif, or lies inside it.
        is_trap = all(bit in claim.inputs or claim.rules[bit].is_fixed_by(motif, motif[bit]) for bit in motif)
        need(is_trap, "a motif in the evidence is no trap space of this model")
        first, opposed = next(iter(motif)), [-may_be[bit][value] for bit, value in motif.items()]
        formula.add(*opposed, -may_be[first][1 - motif[first]])
    state = formula.state = [may_be_on for _, may_be_on in may_be]
    for bit in sorted({bit for rule in claim.logic for bit in rule.bits if bit in claim.nodes}):
        state[bit] = formula.fresh(bit in claim.measured)
        formula.add(state[bit], may_be[bit][0])
        formula.add(-state[bit], may_be[bit][1])
    for reading in map(formula.value, claim.logic):
        formula.add(-reading, formula.mirrored(reading))
    # Minimal trap spaces do not meet, so some node is 0 in one and 1 in the other. Then so is a regulator.
    opposite = formula.differences = [formula.either_way(-off, -on) for off, on in may_be[: len(claim.nodes)]]
    formula.add(*opposite)
    for node, rule in enumerate(claim.rules):
        formula.add(-opposite[node], *(opposite[bit] for bit in rule.bits if bit in claim.nodes))
        if node in claim.measured:
            formula.add(-opposite[node])
    formula.add(*(formula.either_way(own, -own) for node in sorted(claim.targets) for own in may_be[node]))
    return formula


def smaller_trap_space(claim: Claim, on: Bits, free: Bits) -> Formula:
    """Describe the minimal trap spaces that lie inside this trap space, and fix one more node."""
    formula = Formula()
    may_be = [(FALSE, TRUE) if bit in on else (TRUE, FALSE) for bit in range(len(claim.owners))]
    for node in sorted(free):
        may_be[node] = formula.fresh(is_shared=True), formula.fresh(is_shared=True)
    require_a_trap_space(formula, claim, may_be, sorted(free))
    formula.add(*(-own for node in free for own in may_be[node]))
    return formula


# ---- 4. Sensors fail, or none are cheaper: blind pairs, and the least cost of seeing them all --------------


class Pairs:
    """Replays pairs that some sensors miss. Further sensors must read a node on which such a pair differs."""

    def __init__(self, claim: Claim, measured: Bits, logic: list[Rule]) -> None:
        self.claim, self.measured, self.logic, self.minimal = claim, measured, logic, set[tuple[Bits, Bits]]()

    def nodes_that_see(self, pair: Json) -> set[str]:
        """Check that a pair is blind, and return the nodes that differ in it at some step."""
        claim, first = self.claim, self._bits(pair["on"], self.claim.nodes)
        second = self._bits(first.symmetric_difference(pair["flipped"]), claim.nodes)
        rows = [self._bits(row, claim.inputs) for row in pair["inputs"]]
        others = [self._bits(row, claim.inputs) for row in pair.get("second_inputs") or pair["inputs"]]
        need(rows == others or claim.mode == "unknown", "the runs of a pair have different inputs")
        need(len(set(rows)) == 1 or claim.mode != "constant", "the inputs of a pair are not constant")
        need(rows == claim.stimulus[: len(rows)] or not claim.stimulus, "a pair does not follow the stimulus")
        if claim.is_snapshot:
            return {claim.owners[bit] for bit in self._at_rest(first | rows[0], second | rows[0], pair)}
        return {claim.owners[bit] for bit in self._running(first, second, zip(rows, others))}

    def _bits(self, numbers: Collection[int], among: range) -> Bits:
        on = frozenset(numbers)
        need(all(type(bit) is int and bit in among for bit in on), "a pair has a bit that does not exist")
        need(all(bit - 1 in on for bit in on & self.claim.upper_bits), "a pair has an impossible level")
        return on

    def _unseen_difference(self, one: Bits, other: Bits) -> Bits:
        agree = all(rule.at(one) == rule.at(other) for rule in self.logic)
        need(agree and not (one ^ other) & self.measured, "the sensors see a pair that is said to be blind")
        return one ^ other

    def _at_rest(self, one: Bits, other: Bits, pair: Json) -> Bits:
        """Check two states. Each is a fixed point or, once some nodes are `free`, a minimal trap space."""
        claim, spaces = self.claim, []
        for side, state in enumerate((one, other)):
            free = frozenset(pair["free"][side] if claim.goal == "attractor" else ())
            spaces.append((state - free, free))
            if spaces[-1] not in self.minimal:
                need(all(type(bit) is int and bit in claim.nodes for bit in free), "a free bit is no node")
                fixed = [(rule, node in state) for node, rule in enumerate(claim.rules) if node not in free]
                need(all(rule.is_always(own, state, free) for rule, own in fixed), "a pair is not at rest")
                if free:
                    smaller_trap_space(claim, state, free).refute(pair["proofs"][side])
                self.minimal.add(spaces[-1])
        (on, free), (other_on, other_free) = spaces
        need(((on ^ other_on) | (free ^ other_free)) & claim.targets, "a pair does not differ on a target")
        return self._unseen_difference(one, other)

    def _running(self, first: Bits, second: Bits, inputs: Iterable[tuple[Bits, Bits]]) -> set[int]:
        """Check two runs, which must defeat every horizon that is allowed.

        Runs that merge read the same for ever. So do runs that come back to two earlier states, in either
        order, since that loop can be repeated. And without a stimulus, any step can be taken as the start.
        """
        claim, last, is_initial = self.claim, self.claim.last_step, self.claim.goal == "initial"
        differing, apart, loops, seen = set[int](), [], [], dict[frozenset[Bits], int]()
        for step, (row, other_row) in enumerate(inputs):
            one, other = first | row, second | other_row
            differing |= (difference := self._unseen_difference(one, other))
            if difference & claim.targets and (not claim.stimulus or step == (0 if is_initial else last)):
                apart.append(step)
            readers = {node for bit in difference for node in claim.readers[bit]}
            flipped = {node for node in readers if claim.rules[node].at(one) != claim.rules[node].at(other)}
            is_late = apart and last is not None and (step - apart[0] if is_initial else apart[-1]) >= last
            if is_late or (is_initial and apart and not flipped):
                return differing
            seen.setdefault(frozenset([first, second]), step)
            first = frozenset(node for node, rule in enumerate(claim.rules) if rule.at(one))
            second = first ^ flipped
            if not claim.stimulus and frozenset([first, second]) in seen:
                loops.append((seen[frozenset([first, second])], step))
        # For `initial`, a target must differ before a loop ends. For `current`, after one has begun.
        lasts = apart and any(apart[0] <= end if is_initial else apart[-1] >= start for start, end in loops)
        need(lasts, "in this model, the runs of a pair do not stay blind for long enough")
        return differing


def least_cost(sets: list[set[str]], costs: dict[str, Fraction], evidence: Json) -> Fraction:
    """Return a cost that every choice of nodes has at least, if it meets each of these sets."""
    scale = math.lcm(*(cost.denominator for cost in costs.values()))
    whole, holders = {node: int(cost * scale) for node, cost in costs.items()}, defaultdict(list)
    for own in sets:
        for node in own:
            holders[node].append(own)
    for node, other in evidence["substitutes"]:
        # If another node is no dearer and meets all the same sets, some cheapest choice does without this.
        serves = other != node and whole[other] <= whole[node] and all(other in own for own in holders[node])
        need(serves, f'in the lower bound, "{other}" cannot take the place of "{node}"')
        for own in holders.pop(node):
            own.remove(node)

    def bound(tree: Json, taken: set[str], barred: set[str], touched: set[str]) -> int:
        if "node" in tree:  # A choice holds this node, or does not.
            touched.add(node := tree["node"])
            need(node not in taken and node not in barred, "the lower bound branches twice on one node")
            with_it = whole[node] + bound(tree["with"], taken | {node}, barred, touched)
            return min(with_it, bound(tree["without"], taken, barred | {node}, touched))
        # The sets that are not yet met have weights. If no node meets more weight than `unit` times its cost,
        # then meeting them all costs at least their sum over `unit`. This is linear programming duality.
        unit, total, loads = tree["unit"], 0, Counter[str]()
        for index, weight in tree["weights"]:
            need(type(weight) is int and weight > 0 and not sets[index] & taken, "a weight is invalid")
            loads.update(dict.fromkeys(sets[index] - barred, weight))
            touched |= sets[index]
            total += weight
        is_light = type(unit) is int and unit > 0 and all(loads[node] <= unit * whole[node] for node in loads)
        need(is_light, "in the lower bound, a node sees more pairs than its cost allows")
        return math.ceil(Fraction(total, unit))

    total, used = 0, set[str]()
    for tree in evidence["trees"]:  # Bounds add up if no node counts in two of them.
        total += bound(tree, set(), set(), touched := set[str]())
        need(used.isdisjoint(touched), "a node counts in two parts of the lower bound")
        used |= touched
    return Fraction(total, scale)


# ---- 5. The verdict ----------------------------------------------------------------------------------------


def check(model: Model, certificate: Json) -> list[str]:
    """Return the claim in sentences if it is proven, and else raise `NotProvenError`."""
    try:
        claim = Claim(model, certificate)
        _check_the_verdict(claim, certificate, certificate["evidence"])
        if certificate["cost"] is not None:
            _check_the_cost(claim, certificate, certificate["evidence"])
        return _in_words(claim, certificate)
    except (LookupError, TypeError, ValueError, AttributeError, ArithmeticError, StopIteration):
        raise NotProvenError("the certificate is malformed, or does not fit this model") from None
    except (RecursionError, MemoryError):
        raise NotProvenError("the certificate or a rule is too large to be checked") from None


def _check_the_verdict(claim: Claim, stated: Json, evidence: Json) -> None:
    verdict, horizon = stated["verdict"], stated["horizon"]
    need((stated["sensors"] is None) == (verdict == "impossible"), "the sensors do not fit the verdict")
    need(stated["cost"] is not None or not (stated["lower_bound"] or stated["optimal"]), "a cost is missing")
    if verdict in ("unobservable", "impossible"):
        need(horizon is None and stated["cost"] is None, "sensors that fail have no horizon and no cost")
        seen_by = Pairs(claim, claim.measured, claim.logic).nodes_that_see(evidence["witness"])
        need(verdict != "impossible" or seen_by.isdisjoint(claim.costs), "an allowed node sees the witness")
        return
    longest = 0 if claim.is_snapshot else math.inf if claim.last_step is None else claim.last_step
    # Under one stimulus, a target that is known at one step may be open at the next. Only the last counts.
    shortest = longest if claim.stimulus and claim.goal == "current" and stated["targets"] else 0
    need(verdict == "observable" and shortest <= horizon <= longest, "the verdict or the horizon is invalid")
    if claim.goal == "attractor":
        two_trap_spaces(claim, evidence["motifs"]).refute(evidence["proof"])
    else:
        two_runs(claim, evidence["cubes"], horizon).refute(evidence["proof"], horizon)


def _check_the_cost(claim: Claim, stated: Json, evidence: Json) -> None:
    names, bound = [sensor["name"] for sensor in stated["sensors"]], stated["lower_bound"]
    # The paper's pinning may add logic gates. Each costs 1, and then nothing is claimed of other designs.
    has_limits = stated["candidates"] is not None or any(map(stated.get, ["exclude", "costs", "targets"]))
    may_have_gates = not (has_limits or bound or stated["optimal"])
    need(may_have_gates or claim.costs.keys() >= set(names), "a sensor is no node that may be measured")
    cost, pairs = Fraction(sum(claim.costs.get(name, 1) for name in names)), Pairs(claim, *claim.outputs)
    sets = [claim.costs.keys() & pairs.nodes_that_see(pair) for pair in evidence["pairs"]]
    least = least_cost(sets, claim.costs, evidence)
    # JSON has a number that is not whole as the nearest float.
    shown_cost, shown_least = (int(each) if each.denominator == 1 else float(each) for each in (cost, least))
    need(stated["cost"] == shown_cost, f"the sensors cost {cost}, and not {stated['cost']}")
    need(0 <= bound <= shown_least, f"the evidence gives a lower bound of {least}, and not {bound}")
    need(least >= cost or not stated["optimal"], "the lower bound does not show that the design is optimal")


def _in_words(claim: Claim, stated: Json) -> list[str]:
    def spelled(sensors: list[dict[str, str]]) -> list[str]:
        return [" = ".join(dict.fromkeys([sensor["name"], sensor["expression"]])) for sensor in sensors]

    def settings(values: Json) -> list[str]:
        return [f"{name} = {value}" for name, value in values.items()]

    aim = GOALS[claim.goal].format("the targets" if stated["targets"] or stated["fates"] else "all nodes")
    within = "at any horizon" if claim.last_step is None else f"from readings at steps 0 to {claim.last_step}"
    within = "from one reading" if claim.is_snapshot else within
    readings = f"Readings at steps 0 to {stated['horizon']}" if stated["horizon"] else "Single readings"
    verdicts = {
        "observable": f"{readings} of the sensors determine {aim}.",
        "unobservable": f"The sensors do not determine {aim}, {within}.",
        "impossible": f"No choice among the nodes that may be measured determines {aim}, {within}.",
    }
    sentences, candidates = [verdicts[stated["verdict"]]], stated["candidates"]
    if stated["cost"] is not None:
        sentences.append(f"The design costs {stated['cost']}{', which is optimal' * stated['optimal']}.")
    if bound := stated["lower_bound"]:
        sentences.append(f"No choice of nodes that costs less than {bound} does so, {within}.")
    overruled = [name for name in stated["inputs"] if claim.model.bits(name)[0] in claim.model.rules]
    lists = {
        "Sensors": stated["sensors"] is not None and (spelled(stated["sensors"]) or ["none"]),
        "Sensors that exist already, and are read too": spelled(stated["outputs"]),
        "Targets": [*settings(stated["fates"]), *stated["targets"]],
        "Fixed": settings(stated["fixed"]),
        f"Inputs, which {INPUT_MODES[claim.mode]}": stated["inputs"],
        "Of the inputs, these have a rule that is ignored": overruled,
        "The stimulus, step by step": [f"({', '.join(settings(row))})" for row in stated["stimulus"]],
    }
    if stated["cost"] is not None or stated["verdict"] == "impossible":
        barred = [*stated["exclude"], *(stated["targets"] if candidates is None else ())]
        lists["Only these may be measured"] = candidates is not None and (candidates or ["none"])
        lists["These may not be measured"] = list(dict.fromkeys(barred))
        lists["Every node costs 1, except"] = settings(stated["costs"])
    return sentences + [f"{title}: {', '.join(items)}." for title, items in lists.items() if items]


def main(arguments: list[str]) -> int:
    """Check the certificate against the model, print the outcome, and return the exit code."""
    path, status = "usage", 2
    try:
        if len(arguments) != 2:
            raise UnreadableError("python checker.py MODEL.bnet CERTIFICATE")
        with open(path := arguments[0], "rb") as stream:
            model = read_model(stream.read())
        with open(path := arguments[1], "rb") as stream:
            certificate = read_certificate(stream.read(MAX_BYTES + 1))
        lines, status = ["Proven.", *check(model, certificate)], 0
    except NotProvenError as reason:
        lines, status = [f"Not proven: {reason}."], 1
    except UnreadableError as fault:
        lines = [f"{path}:{fault.line}: {fault.cause}" if fault.line else f"{path}: {fault.cause}"]
    except (OSError, MemoryError) as fault:
        lines = [f"{path}: cannot be read: {getattr(fault, 'strerror', 'it is too large')}"]
    for line in lines:  # No name may drive the terminal, or fail to be encoded.
        shown = "".join(sign if " " <= sign <= "~" else ascii(sign)[1:-1] for sign in line)
        print(shown, file=sys.stderr if status == 2 else sys.stdout)
    return status


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
