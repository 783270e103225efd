"""Check a certificate of bnsense against a Boolean network:  python checker.py MODEL.bnet CERTIFICATE

The exit code is 0 if the claim is proven, 1 if it is not, and 2 if a file cannot be read. This file needs
only Python 3.10 or later. It does no search, and believes nothing: it reads the rules, builds each formula,
and takes the certificate's evidence as hints. The manual's reference describes the format.

All nodes update at once. Two runs are a *blind pair* if every sensor reads the same in both, although they
differ in what is to be known. Sensors suffice if and only if there is no blind pair.
The two runs need not share their disturbances, the values that came before step 0, or the rules that they
take where a node has several.

The parts of this file are:
1. The files. A model is read strictly, so that it can have only one meaning.
2. The rules, as decision diagrams.
3. The claim. Its fields must fit the model and each other.
4. Sensors suffice: every blind pair satisfies a formula, and a proof shows that nothing does.
5. Sensors fail, or none are cheaper: blind pairs are replayed, and weighed.
6. The verdict, and the claim in words.
"""

import gzip
import hashlib
import io
import json
import math
import re
import sys
import unicodedata
import zlib
from collections import ChainMap, Counter, defaultdict
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from contextlib import suppress
from fractions import Fraction
from typing import Any, NamedTuple

# Format 2 adds conditions and a start. Format 3 adds disturbances, delays and several rules for a node.
# Format 4 adds lower bounds from cores. A certificate has the lowest format that holds it.
FORMATS = (1, 2, 3, 4)
# These keep a stranger's certificate from filling the memory.
MAX_BYTES = 256 * 2**20
MAX_DIAGRAM_STEPS = 4_000_000
MAX_LITERALS = 50_000_000
MAX_HORIZON = 10**18
MAX_DENOMINATOR = 10**3000
DELAYS = range(2, 101)
MAX_RULES_OF_A_NODE = 256

Bits = frozenset[int]
Json = dict[str, Any]
Tick = Callable[[], None]
"""Long loops call this, so that bnsense can keep its time limit while it makes a certificate."""


class UnreadableError(Exception):
    """A file is no plain model, or no certificate."""

    def __init__(self, cause: str, line: int | None = None) -> None:
        self.cause = cause
        self.line = line


class NotProvenError(Exception):
    """The certificate does not prove its claim about this model."""


def expect(condition: object, cause: str, line: int | None = None) -> None:
    """Refuse to read a file unless the condition holds."""
    if not condition:
        raise UnreadableError(cause, line)


def need(condition: object, reason: str) -> None:
    """Reject the certificate unless the condition holds."""
    if not condition:
        raise NotProvenError(reason)


def no_tick() -> None:
    """Do nothing, since a check has no time limit."""


def quoted(name: str) -> str:
    """Put a name in quotes, and escape every sign in it that could pass for a quote or move the text."""
    signs = [
        sign if unicodedata.category(sign) in ("Lu", "Ll") else json.dumps(sign)[1:-1]  # Greek is kept.
        for sign in name
    ]
    return '"' + "".join(signs) + '"'


# ---- 1. The files ------------------------------------------------------------------------------------------

Token = str | int
"""A name is a text. The constants are 0 and 1, and the other symbols are negative numbers."""
NOT, AND, OR, OPEN, CLOSE = range(-1, -6, -1)
SYMBOLS = {"!": NOT, "&": AND, "|": OR, "(": OPEN, ")": CLOSE, "0": 0, "1": 1, "false": 0, "true": 1}
WORD = re.compile(r'"(?:[^"\\\x00-\x1f]|\\["\\/bfnrt]|\\u[0-9a-fA-F]{4})*"|[^\s!&|()"]+|\S')

HEADER = re.compile(r"(?i)targets[ \t]*,[ \t]*(factors|functions)(?P<chance>[ \t]*,[ \t]*probabilities)?")
RULE = re.compile(r"(\w+)[ \t]*,([][\w \t!&|()-]+)(?:,[ \t]*(\d(?:\.\d{1,30})?(?:e-\d{1,3})?))?", re.ASCII)
NAME_IN_A_RULE = re.compile(r"(\w+)(?:\[-([1-9][0-9]{0,2})\])?", re.ASCII)
# Other readers take these words for operators, for levels or for a header.
AMBIGUOUS_NAME = re.compile(r"(?i)not|and|x?or|random|targets|[0-9]+")
# In a file without a header, they take a line with one word of each kind for the titles of two columns.
TITLES = (
    re.compile(
        r"(?i)\b((target|node|gene|name|variable|species|component|protein|element)s?(_?(name|node|gene)s?)?"
        r"|source|from|regulator)\b"
    ),
    re.compile(
        r"(?i)\b(((boolean|logic|logical|update|regulatory)_?)?"
        r"(factor|function|rule|expression|formula|logic|equation)s?|target|to)\b"
    ),
)

# The comments that change how the rules are read, with the shape of each value.
COMMENTS_ON_RULES = {
    "inputs": [str],
    "levels": {str: int},
    "names": {str: str},
    "reporters": {str: str},
    "fixed": {str: int},
    "switch_together": bool,
}
# The comments that hold a question. They are skipped, since a certificate states its own question.
COMMENTS_ON_QUESTIONS = {
    *("outputs", "sensors", "input_mode", "stimulus", "goal", "targets", "fates", "max_steps"),
    *("exclude", "candidates", "costs", "paths", "couplings", "variants", "variant_mode"),
    *("conditions", "start", "start_name", "treatments", "best_effort", "spare", "disturbances"),
}
MODEL_FORMATS = range(1, 9)
HIGHEST_LEVELS = range(2, 10)
ROUNDING_OF_PROBABILITIES = 0.0015


def has_shape(value: Any, shape: Any) -> bool:
    """Say whether a value from JSON has a shape.

    A shape is a type, or None for null, or a tuple of shapes of which one must fit. `[shape]` is a list of
    such values, `{str: shape}` is a map from any texts to such values, and any other dict is a map with just
    its keys.
    """
    if isinstance(shape, type):
        is_a_truth_value = isinstance(value, bool)  # To Python, that is a number too.
        return isinstance(value, shape) and is_a_truth_value == (shape is bool)
    if shape is None:
        return value is None
    if isinstance(shape, tuple):
        return any(has_shape(value, choice) for choice in shape)
    if isinstance(shape, list):
        return isinstance(value, list) and all(has_shape(item, shape[0]) for item in value)
    if not isinstance(value, dict):
        return False
    if str in shape:
        return all(has_shape(item, shape[str]) for item in value.values())
    return value.keys() == shape.keys() and all(has_shape(value[key], shape[key]) for key in shape)


def read_json(text: str | bytes, line: int | None = None) -> Any:
    """Parse JSON. A repeated key is refused, since a person may read the other one."""

    def without_repeats(pairs: list[tuple[str, Any]]) -> Json:
        expect(len(dict(pairs)) == len(pairs), "a key stands twice in this JSON", line)
        return dict(pairs)

    try:
        return json.loads(text, object_pairs_hook=without_repeats)
    except (ValueError, RecursionError, MemoryError) as fault:
        line = line or getattr(fault, "lineno", None)
        raise UnreadableError("this is no JSON, or it is cut short", line) from None


def read_certificate(data: bytes) -> Json:
    """Read a certificate, which may be gzipped."""
    if data.startswith(b"\x1f\x8b"):
        try:
            data = gzip.GzipFile(fileobj=io.BytesIO(data)).read(MAX_BYTES + 1)
        except (OSError, EOFError, zlib.error):
            raise UnreadableError("this is no JSON: its gzip data is damaged or cut short") from None
    _check_size(data)
    certificate: Json = read_json(data)
    is_ours = isinstance(certificate, dict) and certificate.get("certificate") == "bnsense"
    expect(is_ours, "this is no certificate of bnsense")
    is_known = certificate.get("format") in FORMATS
    expect(is_known, f"this checker reads only certificates up to format {FORMATS[-1]}; get a newer one")
    return certificate


def _check_size(data: bytes) -> None:
    expect(len(data) <= MAX_BYTES, f"this file is larger than {MAX_BYTES >> 20} MiB, which is the limit")


def tokens_of(text: str) -> list[Token]:
    """Split an expression of names, !, &, | and brackets. Return no tokens if it is not well formed.

    A word in double quotes is always a name.
    """
    words = WORD.findall(text)
    if '"' in words:  # This quote is never closed.
        return []
    token_of = {
        word: json.loads(word) if word.startswith('"') else SYMBOLS.get(word.lower(), word)
        for word in set(words)
    }
    tokens = [token_of[word] for word in words]
    depth = 0
    follows_an_operand = False
    for token in tokens:
        needs_an_operand_before = token in (AND, OR, CLOSE)
        if token == OPEN:
            depth += 1
        elif token == CLOSE:
            depth -= 1
        if depth < 0 or needs_an_operand_before != follows_an_operand:
            return []
        follows_an_operand = token not in (NOT, AND, OR, OPEN)
    return tokens if follows_an_operand and depth == 0 else []


def names_in(expressions: Iterable[list[Token]]) -> set[str]:
    """Return the names that occur in any of these expressions."""
    return {token for token in set[Token]().union(*expressions) if isinstance(token, str)}


def bits_of_levels(name: str, highest: int) -> list[str]:
    """Return the bits X_b1 to X_bm of a name with the levels 0 to m. A Boolean name is its own bit."""
    if highest == 1:
        return [name]
    return [f"{name}_b{level}" for level in range(1, highest + 1)]


def earlier(name: str, delay: int) -> str:
    """Return the token for `name[-delay]`. No name is like it, since it holds a control character."""
    return name if delay == 1 else f"{name}\t{delay}"


def source_of(token: str) -> str:
    """Return the name whose value a token stands for, at whichever step."""
    return token.partition("\t")[0]


class Model(NamedTuple):
    """A network, as rules for bits. The bit X_bk of a name with `levels` says that X >= k.

    Of `all_bits`, those without a rule belong to inputs, or to names that are `fixed`. The rules have the
    levels of those in them. A node with `alternatives` takes any of those at each step, and its entry in
    `rules` is one of them. If the nodes switch `together`, all take the one at the same place. The other
    fields serve only the printed claim.
    """

    rules: Mapping[str, list[Token]]
    all_bits: set[str]
    levels: Mapping[str, int]
    origin: str = ""
    """A clause that identifies the model's file."""
    renamed: Mapping[str, str] = {}
    reporters: Collection[str] = ()
    fixed: Mapping[str, int] = {}
    alternatives: Mapping[str, list[list[Token]]] = {}
    together: bool = False

    def bits(self, name: str) -> list[str]:
        """Return the bits of a node or input."""
        return bits_of_levels(name, self.levels.get(name, 1))


Written = dict[str, list[tuple[list[Token], float]]]
"""The rules of each node, with their probabilities."""


def read_model(data: bytes) -> Model:
    """Read a plain .bnet file: lines such as `A, B & !C`, and comments such as `# bnsense: KEY JSON`.

    A rule may read earlier values such as `B[-2]`. Under the header `targets, factors, probabilities`, each
    ends in its probability. Whatever another reader could take differently is refused.
    """
    _check_size(data)
    rules: Written = defaultdict(list)
    comments: Json = {}
    has_header = has_probabilities = False
    for number, line in enumerate(_lines_of(data), 1):
        expect(is_printable(line.replace("\t", " ")), "this line holds an invisible character", number)
        content = line.partition("#")[0].strip(" \t")
        if re.search(r"(?i)#\s*bnsense\s*:", line):
            key, value = _read_comment(line, number)
            expect(key not in comments, f"this is a second bnsense comment {quoted(key)}", number)
            comments[key] = value
        elif (header := HEADER.fullmatch(content)) and not has_header and not rules:
            has_header, has_probabilities = True, bool(header["chance"])
        elif content:
            node, tokens, probability = _read_rule(content, has_probabilities, number)
            looks_like_titles = not has_header and all(title.search(content) for title in TITLES)
            expect(not looks_like_titles, "this line could be a header or a rule", number)
            most = MAX_RULES_OF_A_NODE if has_probabilities else 1
            expect(
                len(rules[node]) < most, f"this is a second rule for {quoted(node)}, or one too many", number
            )
            rules[node].append((tokens, probability))
    model = _with_comments_applied(rules, comments)
    return model._replace(origin=f"its file has the SHA-256 digest {hashlib.sha256(data).hexdigest()}")


def _lines_of(data: bytes) -> list[str]:
    try:
        text = data.decode("utf-8-sig")
    except UnicodeDecodeError:
        text = data.decode("latin-1")
    return re.split(r"\r\n|\r|\n", text)


def is_printable(text: str) -> bool:
    """Say whether a text has only visible signs and spaces."""
    if text.isprintable():
        return True
    return all(sign.isprintable() or unicodedata.category(sign) == "Zs" for sign in text)


def _read_rule(content: str, has_probability: bool, number: int) -> tuple[str, list[Token], float]:
    match = RULE.fullmatch(content)
    node, text, probability = match.groups() if match else ("", "", "")
    tokens = tokens_of(text)
    is_plain = tokens and node.lower() not in SYMBOLS and bool(probability) == has_probability
    expect(is_plain, "this is no plain rule such as `A, B & !C`", number)
    if re.search(r"[][-]", text):
        tokens = [_with_its_delay(token, number) if isinstance(token, str) else token for token in tokens]
    names = map(source_of, names_in([tokens, [node]]))
    ambiguous = min(filter(AMBIGUOUS_NAME.fullmatch, names), default="")
    expect(not ambiguous, f"{quoted(ambiguous)} could be a name or something else", number)
    return node, tokens, float(probability or 1)


def _with_its_delay(word: str, number: int) -> str:
    match = NAME_IN_A_RULE.fullmatch(word)
    name, delay = (match[1], int(match[2] or 1)) if match else ("", 0)
    is_valid = 1 <= delay <= DELAYS[-1] and name.lower() not in SYMBOLS
    expect(is_valid, f"{quoted(word)} is no name, and no earlier value such as B[-2]", number)
    return earlier(name, delay)


def _read_comment(line: str, number: int) -> tuple[str, Any]:
    match = re.fullmatch(r"[ \t]*# bnsense: ([a-z_]+) +([!-~][ -~]*)", line)
    key, text = match.groups() if match else ("", "")
    is_known = key == "format" or key in COMMENTS_ON_RULES or key in COMMENTS_ON_QUESTIONS
    expect(is_known, "the checker does not follow this bnsense comment", number)
    value = read_json(text, number)
    if key == "format":
        expect(has_shape(value, int) and value in MODEL_FORMATS, "this format is not known", number)
    elif key in COMMENTS_ON_RULES:
        expect(has_shape(value, COMMENTS_ON_RULES[key]), "this bnsense comment is damaged", number)
    return key, value


def _with_comments_applied(written: Written, comments: Json) -> Model:
    """Declare the `inputs`, put `names` for stand-ins, drop the `reporters`, and take the `levels`."""
    levels = comments.get("levels", {})
    expect(all(highest in HIGHEST_LEVELS for highest in levels.values()), "a highest level is not 2 to 9")
    inputs = comments.get("inputs", [])
    declared = [bit for name in inputs for bit in bits_of_levels(name, levels.get(name, 1))]

    names = comments.get("names", {})
    stand_in_of = {name: stand_in for stand_in, name in names.items()}
    read = names_in(tokens for own in written.values() for tokens, _ in own)
    words = {*written, *map(source_of, read), *(stand_in_of.get(bit, bit) for bit in declared)}
    renamed = {word: name for word, name in names.items() if word in words and word != name}
    all_bits = {renamed.get(word, word) for word in words}
    expect(len(all_bits) == len(words), 'the comment "names" gives one name twice')
    expect(all(map(_can_be_a_name, [*words, *all_bits, *levels])), "a comment gives an unusable name")
    token_of: dict[Token, str] = {}
    for token in read:
        source = source_of(token)
        token_of[token] = renamed.get(source, source) + token.removeprefix(source)
    together = comments.get("switch_together", False)
    possible = {}
    for node, own in _possible_rules(written, together).items():
        possible[renamed.get(node, node)] = [
            [token_of.get(token, token) for token in tokens] for tokens in own
        ]

    reporters = comments.get("reporters", {})
    expect(reporters.keys() <= possible.keys(), 'the comment "reporters" lists a name that has no rule')
    is_read = not reporters.keys().isdisjoint(map(source_of, token_of.values()))
    expect(not is_read, "a rule reads a reporter, which is no node")
    rules = {node: own[0] for node, own in possible.items() if node not in reporters}
    expect(rules, "this file has no rules")
    alternatives = {node: possible[node] for node in rules if len(possible[node]) > 1}

    model = Model(rules, all_bits.difference(reporters), levels, "", renamed, list(reporters))
    model = model._replace(alternatives=alternatives, together=together)
    delayed = {source_of(token) for token in token_of.values() if token != source_of(token)}
    for name, highest in levels.items():
        bits = model.bits(name)
        is_plain = delayed.isdisjoint(bits) and alternatives.keys().isdisjoint(bits)
        expect(is_plain, f"{quoted(name)} has levels, and also several rules or a delay")
        has_just_these = model.all_bits.intersection([name, *bits, f"{name}_b{highest + 1}"]) == set(bits)
        is_node_or_input = len({bit in rules for bit in bits}) == 1
        expect(has_just_these and is_node_or_input, f"the levels of {quoted(name)} do not fit the rules")
    return _with_fixed_names(model, comments.get("fixed", {}))


def _possible_rules(written: Written, together: bool) -> dict[str, list[list[Token]]]:
    """Check the probabilities, and leave out the rules that are never taken."""
    chances = {node: tuple(probability for _, probability in own) for node, own in written.items()}
    for node, own in chances.items():
        adds_up = abs(sum(own) - 1) <= ROUNDING_OF_PROBABILITIES and max(own) <= 1
        expect(adds_up, f"the probabilities of {quoted(node)} do not add up to 1")
    kinds = {own for own in chances.values() if len(own) > 1}
    expect(not together or len(kinds) == 1, "nodes that switch together must have the same probabilities")
    return {node: [tokens for tokens, probability in own if probability] for node, own in written.items()}


def _with_fixed_names(model: Model, fixed: dict[str, int]) -> Model:
    """Bring back the names that were fixed before the file was written. A target has kept a constant rule."""
    all_bits, levels = set(model.all_bits), dict(model.levels)
    for name, level in fixed.items():
        expect(_can_be_a_name(name) and 0 <= level <= HIGHEST_LEVELS[-1], 'the comment "fixed" is damaged')
        bits = model.bits(name)
        if bits[0] in model.rules:
            constants = [[int(level > below)] for below in range(len(bits))]
            fits = level <= len(bits) and [model.rules[bit] for bit in bits] == constants
            fits = fits and name not in model.alternatives
        else:
            if level > 1:
                levels[name] = level
            bits = bits_of_levels(name, max(level, 1))
            fits = name not in model.levels and all_bits.isdisjoint([name, *bits])
            all_bits.update(bits)
        expect(fits, f'the comment "fixed" names {quoted(name)}, which the rules do not hold at that level')
    return model._replace(all_bits=all_bits, levels=levels, fixed=fixed)


def _can_be_a_name(name: str) -> bool:
    return bool(name.strip()) and is_printable(name) and SYMBOLS.get(name.lower()) not in (0, 1)


# ---- 2. The rules ------------------------------------------------------------------------------------------

Meaning = Mapping[str, tuple[int, Sequence[int]]]
"""For each name in an expression, a constant and some bits. The name is true if all of those are 1."""


class DiagramBuilder:
    """Builds a reduced ordered decision diagram (Bryant, 1986).

    A function is the number of a branch. Branches 0 and 1 are the constants. Any other reads one bit, and
    goes on to its `low` branch if that is off, and to its `high` branch if it is on. Along each path the bits
    have rising ranks, so no path reads a bit twice. The `order` of the bits changes only the size.
    """

    def __init__(self, order: Sequence[int], max_steps: int, tick: Tick) -> None:
        # The listed bits get negative ranks. Any other bit has its own number as its rank.
        self.rank_of = {bit: place - len(order) for place, bit in enumerate(order)}
        self.max_steps = max_steps
        self.tick = tick
        # Each branch is (rank, bit, low, high). The constants come after every bit.
        self.branches: list[tuple[float, int, int, int]] = [(math.inf, 0, 0, 0), (math.inf, 0, 1, 1)]
        self.number_of: dict[tuple[int, int, int], int] = {}
        self.chosen: dict[tuple[int, int, int], int] = {}

    def branch(self, bit: int, low: int, high: int) -> int:
        """Return the function `high if bit else low`. Equal functions get the same number."""
        if low == high:
            return low
        if (bit, low, high) not in self.number_of:
            self.number_of[bit, low, high] = len(self.branches)
            self.branches.append((self.rank_of.get(bit, bit), bit, low, high))
        return self.number_of[bit, low, high]

    def choose(self, condition: int, then: int, otherwise: int) -> int:
        """Return the function `then if condition else otherwise`, by splitting on its first bit."""
        if condition == 0:
            return otherwise
        if condition == 1 or then == otherwise:
            return then
        if then == 1 and otherwise == 0:
            return condition
        parts = (condition, then, otherwise)
        if parts not in self.chosen:
            need(len(self.chosen) < self.max_steps, "the decision diagram of a rule is too large")
            self.tick()
            first_rank, bit, _, _ = min(
                self.branches[condition], self.branches[then], self.branches[otherwise]
            )
            if_off, if_on = [], []
            for part in parts:
                rank, _, low, high = self.branches[part]
                if_off.append(low if rank == first_rank else part)
                if_on.append(high if rank == first_rank else part)
            self.chosen[parts] = self.branch(bit, self.choose(*if_off), self.choose(*if_on))
        return self.chosen[parts]

    def expression(self, tokens: list[Token], meaning: Meaning) -> int:
        """Return the function of a well-formed expression.

        What has been read so far has the form `terms | factors & ...`. An opening bracket puts that aside.
        """
        terms, factors, is_negated = 0, 1, False
        put_aside = []
        for token in tokens:
            if token == NOT:
                is_negated = not is_negated
            elif token == OR:
                terms, factors = self.choose(terms, 1, factors), 1
            elif token == OPEN:
                self.tick()
                put_aside.append((terms, factors, is_negated))
                terms, factors, is_negated = 0, 1, False
            elif token != AND:
                if token == CLOSE:
                    operand = self.choose(terms, 1, factors)
                    terms, factors, is_negated = put_aside.pop()
                elif isinstance(token, str):
                    operand, bits = meaning[token]
                    for bit in bits:
                        operand = self.choose(self.branch(bit, 0, 1), operand, 0)
                else:
                    operand = token
                factors = self.choose(operand, 0, factors) if is_negated else self.choose(operand, factors, 0)
                is_negated = False
        return self.choose(terms, 1, factors)


class Rule:
    """A Boolean function as a finished diagram. Every path in it is possible, and every bit has an effect.

    Branch 2 + i is `branches[i]`, which has a bit and the earlier branches for its being off and on.
    """

    def __init__(
        self, tokens: list[Token], meaning: Meaning, order: Sequence[int], limit: int, tick: Tick = no_tick
    ) -> None:
        builder = DiagramBuilder(order, limit, tick)
        self.branches: list[tuple[int, int, int]] = []
        self.root = self._copied(builder.expression(tokens, meaning), builder, {0: 0, 1: 1})
        self.bits = frozenset(bit for bit, _, _ in self.branches)

    def _copied(self, number: int, builder: DiagramBuilder, copies: dict[int, int]) -> int:
        """Keep a branch and those below it, and return its new number."""
        if number not in copies:
            _, bit, low, high = builder.branches[number]
            self.branches.append(
                (bit, self._copied(low, builder, copies), self._copied(high, builder, copies))
            )
            copies[number] = len(self.branches) + 1
        return copies[number]

    def at(self, on: Bits) -> int:
        """Return the value in the state in which just these bits are on."""
        number = self.root
        while number > 1:
            bit, low, high = self.branches[number - 2]
            number = high if bit in on else low
        return number

    def is_always(self, value: int, on: Bits, free: Collection[int]) -> bool:
        """Say whether the rule has this value in all states that are like `on`, but for the `free` bits."""
        reached = set()
        pending = [self.root]
        for number in pending:
            if number > 1 and number not in reached:
                bit, low, high = self.branches[number - 2]
                if bit in free or bit not in on:
                    pending.append(low)
                if bit in free or bit in on:
                    pending.append(high)
            reached.add(number)
        return 1 - value not in reached

    def is_fixed_by(self, cube: dict[int, int], value: int) -> bool:
        """Say whether the rule has this value wherever these bits have theirs."""
        on = frozenset(bit for bit in self.bits if cube.get(bit) == 1)
        return self.is_always(value, on, free=self.bits.difference(cube))

    def fold(self, zero: int, one: int, combine: Callable[[int, int, int], int]) -> int:
        """Compute a result for each branch from its bit and those of its ends, and return the root's."""
        results = [zero, one]
        for bit, low, high in self.branches:
            results.append(combine(bit, results[low], results[high]))
        return results[self.root]


# ---- 3. The claim ------------------------------------------------------------------------------------------

SENSOR = {"name": str, "expression": str}
# A certificate has just these fields. Any other would be a claim that nobody checks.
FIELDS = {
    "certificate": str,
    "format": int,
    "verdict": str,
    "goal": str,
    "horizon": (int, None),
    "nodes": [str],
    "inputs": [str],
    "fixed": {str: int},
    "input_mode": str,
    "stimulus": [{str: int}],
    "outputs": [SENSOR],
    "sensors": ([SENSOR], None),
    "targets": [str],
    "fates": {str: str},
    "max_steps": (int, None),
    "exclude": [str],
    "candidates": ([str], None),
    "costs": {str: (int, str)},
    "cost": (int, float, None),
    "lower_bound": (int, float, None),
    "optimal": bool,
    "evidence": dict,
}
RANGES = {str: [int]}
"""The lowest and the highest level of each of some names."""
FIELDS_OF_FORMAT_2 = FIELDS | {"conditions": {str: RANGES}, "start": (RANGES, None)}
FIELDS_OF_FORMAT_3 = FIELDS_OF_FORMAT_2 | {"disturbances": [str], "delays": {str: int}}
# The evidence, and each pair in it, may have these fields and no others.
EVIDENCE = {
    "orders": {str: [int]},
    "cubes": {str: [[[int]]]},
    "motifs": [[int]],
    "loops": [[int]],
    "proof": [str],
    "witness": dict,
    "pairs": [dict],
    "substitutes": [[str]],
    "trees": [dict],
}
PAIR = {
    "on": [int],
    "flipped": [int],
    "inputs": [[int]],
    "second_inputs": ([[int]], None),
    "free": [[int]],
    "proofs": [[str]],
}
# From format 4 on, this may stand in the place of a tree.
CORES = {"sets": [int], "cores": [{"members": [(str, [int])], "weight": int}], "proof": [str]}

VERDICTS = ("observable", "unobservable", "impossible")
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
DYNAMICS = {
    "initial": "All nodes update at once, in every step.",
    "current": "All nodes update at once, in every step.",
    "steady": "Fixed points are the same whether all nodes update at once or one at a time.",
    "attractor": "Trap spaces are the same whether all nodes update at once or one at a time. "
    "A node that is free in a trap space counts as oscillating, and the sensors may read any state in it.",
}
COST = re.compile(r"[0-9]{1,200}(/(?!0+$)[0-9]{1,200})?")


def check_fields(record: Json, shapes: Mapping[str, Any], required: Collection[str] = ()) -> None:
    """Reject a record with a field that is unknown, has another shape, or is required and missing."""
    for key in sorted({*record, *required}):
        is_valid = key in record and key in shapes and has_shape(record[key], shapes[key])
        need(is_valid, f"the field {quoted(key)} is invalid")


def check_distinct(names: Iterable[str]) -> None:
    """Reject a list in which a name stands twice."""
    repeated = [name for name, count in Counter(names).items() if count > 1]
    need(not repeated, f"the name {quoted(min(repeated, default=''))} stands twice")


def _joined(operator: int, parts: Iterable[list[Token]]) -> list[Token]:
    """Put each part in brackets, and an operator between them."""
    return [token for part in parts for token in (operator, OPEN, *part, CLOSE)][1:]


class Claim:
    """What a certificate claims about a model.

    The bits are numbered in this order: the nodes, any hidden inputs, the named fates, the earlier values,
    the other inputs, and the coins. All but the last two have a rule, and are the `nodes` here. A hidden
    input keeps its value. A fixed name is a constant in every rule. It may be listed among the nodes too, so
    that it can be a target.

    An earlier value copies the one after it. The coins of a node spell in binary which of its rules it takes
    in a run. They count as inputs that nobody records. No sensor can read either, and no goal asks for them.
    """

    def __init__(self, model: Model, stated: Json, tick: Tick = no_tick) -> None:
        fields = FIELDS
        if stated.get("format") in (2, 3, 4):
            fields = FIELDS_OF_FORMAT_2 if stated["format"] == 2 else FIELDS_OF_FORMAT_3
        check_fields(stated, fields, required=fields)
        check_fields(stated["evidence"], EVIDENCE)
        self.model = model
        self.stated = stated
        self.tick = tick
        self.unused_orders = set(stated["evidence"].get("orders", ()))
        self.spare_branches = MAX_DIAGRAM_STEPS
        self._read_the_goal()
        self._check_the_names()
        self._read_what_is_not_recorded()
        self._number_the_bits()
        self._read_the_rules()
        self._read_the_sensors()
        self._read_the_targets()
        self._read_the_stimulus()
        self._read_the_costs()
        self._read_the_experiment()

    def _read_the_goal(self) -> None:
        self.goal: str = self.stated["goal"]
        self.mode: str = self.stated["input_mode"]
        need(self.goal in GOALS and self.mode in INPUT_MODES, "the goal or the input mode is unknown")
        self.is_snapshot = self.goal in ("steady", "attractor")
        if self.is_snapshot:
            need(self.mode not in ("chosen", "unknown"), "the input mode does not fit the goal")
        else:
            need(not self.stated["fates"], "a named fate does not fit the goal")
        self.last_step: int | None = self.stated["max_steps"]
        need(self.last_step is None or self.last_step >= 0, "the step limit is negative")

    def _check_the_names(self) -> None:
        """Check that the claim names just what the model has, and gives each name one role."""
        model = self.model
        nodes, inputs, fixed, fates = (self.stated[key] for key in ("nodes", "inputs", "fixed", "fates"))
        check_distinct([*nodes, *inputs, *fates])
        check_distinct([*fixed, *inputs, *fates])
        names = {*nodes, *inputs, *fixed}
        bits = [bit for name in names for bit in model.bits(name)]
        missing = model.all_bits.difference(bits)
        need(not missing, f"only the model has {quoted(min(missing, default=''))}")
        foreign = set(bits) - model.all_bits
        need(not foreign, f"only the claim has {quoted(min(foreign, default=''))}")
        need(len(bits) == len(model.all_bits) and names >= model.levels.keys(), "the levels do not fit")
        need(model.all_bits.isdisjoint(fates), "a fate has the name of a bit")
        for name, level in fixed.items():
            need(0 <= level <= len(model.bits(name)), "a name is fixed at a level that it does not have")
        for name, level in model.fixed.items():
            reason = f"the model fixes {quoted(name)} at {level}, and the claim does not"
            need(fixed.get(name) == level, reason)
        for name in nodes:
            need(name in fixed or model.bits(name)[0] in model.rules, "an input is listed as a node")
        need(nodes or (inputs and self.mode == "hidden"), "the claim is about no node at all")

    def _read_what_is_not_recorded(self) -> None:
        """Find the hidden inputs, the earlier values with what they copy, and the coins of each node."""
        model = self.model
        nodes, inputs, fixed = (self.stated[key] for key in ("nodes", "inputs", "fixed"))
        check_distinct(self.stated.get("disturbances", []))
        self.disturbances = dict.fromkeys(self.stated.get("disturbances", []))
        need(set(inputs).issuperset(self.disturbances), "a disturbance is no input")
        need(not (self.disturbances and self.is_snapshot), "a disturbance does not fit the goal")
        self.hidden = [name for name in inputs if self.mode == "hidden" and name not in self.disturbances]
        self.copied_by: dict[str, str] = {}
        may_be_delayed = {*nodes, *inputs}.difference(fixed, model.levels)
        for name, longest in self.stated.get("delays", {}).items():
            need(name in may_be_delayed and longest in DELAYS, "a delay is invalid")
            self.copied_by |= {
                earlier(name, delay): earlier(name, delay - 1) for delay in range(2, longest + 1)
            }
        self.by_chance = [name for name in nodes if name in model.alternatives and name not in fixed]
        self.coins: dict[str, list[str]] = {}
        if self.is_snapshot:
            return
        for name in self.by_chance:
            owner = "" if model.together else name
            places = range((len(model.alternatives[name]) - 1).bit_length())
            self.coins[name] = [f"\ncoin {place} {owner}" for place in places]

    def _number_the_bits(self) -> None:
        nodes, inputs, fixed, fates = (self.stated[key] for key in ("nodes", "inputs", "fixed", "fates"))
        self.bits_of: dict[str, range] = {}
        self.owners: list[str] = []
        self.meaning: dict[str, tuple[int, Sequence[int]]] = {}
        self._add_bits([*nodes, *self.hidden, *fates])
        self.earlier_bits = self._add_unnamed_bits(self.copied_by)
        hidden = set(self.hidden)
        self._add_bits(name for name in inputs if name not in hidden)
        coins = self._add_unnamed_bits(dict.fromkeys(coin for own in self.coins.values() for coin in own))
        self.nodes = range(self.earlier_bits.stop)
        self.inputs = range(self.earlier_bits.stop, len(self.owners))
        unknown = inputs if self.mode == "unknown" else self.disturbances
        self.known = frozenset(self.inputs).difference(coins, *(self.bits_of[name] for name in unknown))
        self.upper_bits = frozenset(bit for bits in self.bits_of.values() for bit in bits[1:])
        self.fixed_bits = frozenset(bit for name in fixed for bit in self.bits_of.get(name, ()))
        for name in [*nodes, *inputs, *fixed]:
            for level, word in enumerate(self.model.bits(name), 1):
                if name in fixed:
                    self.meaning[word] = (int(fixed[name] >= level), ())
                else:  # A bit of a level is read together with those below it.
                    self.meaning[word] = (1, self.bits_of[name][:level])

    def _add_bits(self, names: Iterable[str]) -> None:
        fixed = self.stated["fixed"]
        for name in names:
            size = max(fixed[name], 1) if name in fixed else len(self.model.bits(name))
            self.bits_of[name] = range(len(self.owners), len(self.owners) + size)
            self.owners += [name] * size

    def _add_unnamed_bits(self, tokens: Iterable[str]) -> range:
        """Give each token a bit that only the model's rules can read."""
        first = len(self.owners)
        for token in tokens:
            self.meaning[token] = (1, [len(self.owners)])
            self.owners.append(token)
        return range(first, len(self.owners))

    def _read_the_rules(self) -> None:
        fixed, fates, inputs = self.stated["fixed"], self.stated["fates"], set(self.stated["inputs"])
        texts: list[list[Token]] = []
        for name, bits in self.bits_of.items():
            if name in fixed:
                texts += [[min(fixed[name], 1)] for _ in bits]
            elif name in fates:
                texts.append(self._expression(fates[name]))
            elif name not in inputs:
                texts += map(self._all_rules_of, self.model.bits(name))
            elif bits[0] in self.nodes:  # This input is hidden.
                texts += [[word] for word in self.model.bits(name)]
        texts += [[token] for token in self.copied_by.values()]
        for token in names_in(texts).difference(self.meaning):
            need(source_of(token) in fixed, "the model has a longer delay than the claim")
            self.meaning[token] = self.meaning[source_of(token)]
        self.rules = [self.rule(str(node), tokens) for node, tokens in enumerate(texts)]
        for node in sorted(self.upper_bits.intersection(self.nodes)):
            on_above_off = [OPEN, *texts[node], CLOSE, AND, NOT, OPEN, *texts[node - 1], CLOSE]
            gap = self.rule(f"gap {node}", on_above_off)
            need(gap.root == 0, "the model can turn a bit on above one that is off")
        self.readers: dict[int, list[int]] = defaultdict(list)
        for node, rule in enumerate(self.rules):
            for bit in rule.bits:
                self.readers[bit].append(node)

    def _all_rules_of(self, node: str) -> list[Token]:
        """Return one expression for a node, however many rules it has.

        In a run, it is the rule that the coins spell, or the last if they spell a larger number. In a
        snapshot, all that matters is where some rule can change the node. So there it is on if all rules are,
        and also if it is off and any rule is on.
        """
        if node not in self.model.alternatives:
            return self.model.rules[node]
        rules = self.model.alternatives[node]
        if self.is_snapshot:
            return _joined(OR, [_joined(AND, rules), _joined(AND, [[NOT, node], _joined(OR, rules)])])
        terms = []
        for number in range(2 ** len(self.coins[node])):
            spelt: list[list[Token]] = [
                [coin] if (number >> place) & 1 else [NOT, coin]
                for place, coin in enumerate(self.coins[node])
            ]
            terms.append(_joined(AND, [*spelt, rules[min(number, len(rules) - 1)]]))
        return _joined(OR, terms)

    def _expression(self, text: str) -> list[Token]:
        """Read the rule of a fate or a sensor. It may read only the model's own bits."""
        tokens = tokens_of(text)
        need(tokens, "an expression is not well formed")
        are_bits = names_in([tokens]) <= self.model.all_bits
        need(are_bits, "an expression reads a name that is no bit of the model")
        return tokens

    def rule(self, key: str, tokens: list[Token]) -> Rule:
        """Build a diagram, in the order of bits that the evidence suggests under this key."""
        order = self.stated["evidence"].get("orders", {}).get(key, [])
        self.unused_orders.discard(key)
        return self.counted(Rule(tokens, self.meaning, order, MAX_DIAGRAM_STEPS, self.tick), tokens)

    def counted(self, rule: Rule, tokens: list[Token]) -> Rule:
        """Limit how much larger than their texts all diagrams together are."""
        self.spare_branches -= len(rule.branches) - len(tokens)
        need(self.spare_branches >= 0, "the decision diagrams of the rules are too large together")
        return rule

    def _read_the_sensors(self) -> None:
        outputs, sensors = self.stated["outputs"], self.stated["sensors"] or []
        check_distinct([*self.stated["fates"], *(sensor["name"] for sensor in [*outputs, *sensors])])
        self.outputs = self._readings(outputs)
        measured, logic = self._readings(sensors)
        self.measured = self.outputs[0] | measured
        self.logic = self.outputs[1] + logic
        # The two runs of a blind pair always agree on these bits.
        self.shared = self.measured | self.known

    def _readings(self, sensors: list[dict[str, str]]) -> tuple[Bits, list[Rule]]:
        """Return the bits that these sensors measure directly, and the rules of the other sensors."""
        measured: set[int] = set()
        logic = []
        for sensor in sensors:
            name, text = sensor["name"], sensor["expression"]
            bits = self._bits_read_whole(text)
            is_direct = bool(bits)
            if not is_direct:
                rule = self.rule(f"sensor {name}", self._expression(text))
                bits = rule.bits
                is_direct = len(bits) == 1
            if is_direct:
                measured |= bits
            else:
                logic.append(rule)
            # A sensor that is called like a node costs what that node does, so it may read no other.
            need(name not in self.bits_of or bits <= set(self.bits_of[name]), f"{quoted(name)} is misnamed")
        return frozenset(measured), logic

    def _bits_read_whole(self, text: str) -> Bits:
        """Return all bits of the node or input that an expression merely names, and else none."""
        match tokens_of(text):
            case [str(name)] if name not in self.stated["fates"]:
                return frozenset(self.bits_of.get(name, ()))
        return frozenset()

    def _read_the_targets(self) -> None:
        fates, targets = self.stated["fates"], self.stated["targets"]
        self.node_names = {*self.stated["nodes"], *self.hidden}
        check_distinct(targets)
        need(self.node_names.issuperset(targets), "a target is no node")
        bits = [bit for name in [*fates, *targets] for bit in self.bits_of[name]]
        self.targets = frozenset(bits or range(self.earlier_bits.start))

    def _read_the_stimulus(self) -> None:
        """Find the bits of the inputs that are on at each step."""
        rows = self.stated["stimulus"]
        if self.mode == "chosen":
            need(len(rows) - 1 == self.last_step, "the stimulus does not end at the step limit")
        else:
            need(not rows, "only chosen inputs follow a stimulus")
        settable = set(self.stated["inputs"]).difference(self.disturbances)
        self.stimulus: list[Bits] = []
        for row in rows:
            need(row.keys() == settable, "the stimulus does not fit the inputs")
            on: list[int] = []
            for name, level in row.items():
                need(0 <= level <= len(self.bits_of[name]), "the stimulus has a level that does not exist")
                on += self.bits_of[name][:level]
            self.stimulus.append(frozenset(on))

    def _read_the_costs(self) -> None:
        """Find the nodes that may be measured, and their costs. A target may be only as a candidate."""
        candidates, exclude, costs = (self.stated[key] for key in ("candidates", "exclude", "costs"))
        for names in (candidates or [], exclude, costs):
            check_distinct(list(names))
            need(self.node_names.issuperset(names), "a cost or a constraint names no node")
        need(all(COST.fullmatch(str(cost)) for cost in costs.values()), "a cost is not like 3 or 5/2")
        if candidates is None:
            candidates = self.node_names.difference(self.stated["targets"])
        self.costs = {node: Fraction(costs.get(node, 1)) for node in set(candidates).difference(exclude)}

    def _read_the_experiment(self) -> None:
        """Find the bits that each condition requires, and those that have one value at the start."""
        conditions, start = self.stated.get("conditions", {}), self.stated.get("start")
        has_neither = not conditions and start is None
        need(self.is_snapshot or has_neither, "only a snapshot has conditions or a start")
        inputs = set(self.stated["inputs"])
        self.conditions = [self._cube_between(ranges, inputs) for ranges in conditions.values()]
        self.start: dict[int, int] = {}
        self.starting_bits: list[int] = []
        if start is not None:
            nodes = [name for name in self.stated["nodes"] if name not in self.stated["fixed"]]
            self.start = self._cube_between({name: [0, 0] for name in nodes} | start, set(nodes))
            self.starting_bits = [bit for name in nodes for bit in self.bits_of[name]]
            # A node has been at its start for as long as any rule looks back.
            first_bit_of = {name: self.bits_of[name][0] for name in nodes}
            for bit in self.earlier_bits:
                source = first_bit_of.get(source_of(self.owners[bit]))
                if source is not None:
                    self.starting_bits.append(bit)
                if source in self.start:
                    self.start[bit] = self.start[source]

    def _cube_between(self, ranges: dict[str, list[int]], allowed: set[str]) -> dict[int, int]:
        """Return the value of each bit that is the same throughout the range of its name."""
        cube: dict[int, int] = {}
        for name, bounds in ranges.items():
            need(name in allowed, f"a condition or the start cannot set {quoted(name)}")
            bits = self.bits_of[name]
            is_a_range = len(bounds) == 2 and 0 <= bounds[0] <= bounds[1] <= len(bits)
            need(is_a_range, "a range of levels is invalid")
            lowest, highest = bounds
            cube |= dict.fromkeys(bits[:lowest], 1) | dict.fromkeys(bits[highest:], 0)
        return cube


# ---- 4. Sensors suffice ------------------------------------------------------------------------------------

TRUE, FALSE = 1, -1
# A copy of a longer clause is not written out, so that a short line of a proof takes little memory.
LONGEST_COPY = 8


class Clause(NamedTuple):
    """One of the literals is true, in all blind pairs that have the steps `first` to `last`: its span.

    The literals may still have to be mirrored, and shifted by some steps.
    """

    literals: Sequence[int]
    first: int
    last: int
    is_mirrored: bool = False
    shift: int = 0


class Formula:
    """Clauses about one step of both runs, and about its link to the next.

    A literal is a variable's number, or its negative. The same variable one step later is `width` higher.
    A variable of the first run has a `mirror` in the second, unless both share it. Only the clauses of the
    first run are stated. `state` has a literal for each bit, and `differences` one that says that it differs.
    """

    def __init__(self, tick: Tick = no_tick) -> None:
        self.tick = tick
        self.mirror = [0, TRUE]
        self.width = 1
        self.state: list[int] = []
        self.differences: list[int] = []
        self.clauses: list[list[int]] = []
        self.spans: list[tuple[int, int]] = []

    def fresh(self, is_shared: bool = False) -> int:
        """Return a new variable, and make its mirror."""
        self.tick()
        new = self.width + 1
        self.mirror += [new] if is_shared else [new + 1, new]
        self.width = len(self.mirror) - 1
        return new

    def mirrored(self, literal: int) -> int:
        """Return the literal that says of the other run what this one says, at the same step."""
        variable = (abs(literal) - 1) % self.width + 1
        distance = self.mirror[variable] - variable
        return literal + distance if literal > 0 else literal - distance

    def later(self, literal: int, steps: int) -> int:
        """Return the same literal so many steps later. A constant stays as it is."""
        if literal in (TRUE, FALSE):
            return literal
        distance = steps * self.width
        return literal + distance if literal > 0 else literal - distance

    def add(self, *literals: int, span: tuple[int, int] = (0, 0)) -> None:
        """Add the clause that one of these is true, unless that is so in any case."""
        clause = set(literals) - {FALSE}
        if TRUE not in clause and clause.isdisjoint([-literal for literal in clause]):
            self.clauses.append(sorted(clause))
            self.spans.append(span)

    def choice(self, condition: int, then: int, otherwise: int) -> int:
        """Return a literal for `then if condition else otherwise`, with the clauses that define it."""
        if condition == FALSE:
            return otherwise
        if condition == TRUE or then == otherwise:
            return then
        if (then, otherwise) == (TRUE, FALSE):
            return condition
        if (then, otherwise) == (FALSE, TRUE):
            return -condition
        gate = self.fresh(is_shared=all(self.mirrored(part) == part for part in (condition, then, otherwise)))
        for sign in (1, -1):
            self.add(-condition, -sign * then, sign * gate)
            self.add(condition, -sign * otherwise, sign * gate)
            self.add(-sign * then, -sign * otherwise, sign * gate)
        return gate

    def value(self, rule: Rule) -> int:
        """Return a literal for the rule's value in the `state`."""
        return rule.fold(FALSE, TRUE, lambda bit, low, high: self.choice(self.state[bit], high, low))

    def require_equal_readings(self, sensors: Iterable[Rule]) -> None:
        """Add that a sensor which is on in one run is on in the other. Mirroring gives the converse."""
        for sensor in sensors:
            reading = self.value(sensor)
            self.add(-reading, self.mirrored(reading))

    def either_way(self, one: int, other: int) -> int:
        """Return a literal which says that `one` holds in one of the two runs, and `other` in the other."""
        gate = self.fresh(is_shared=True)
        self.add(gate, -one, -self.mirrored(other))
        for literal in (one, self.mirrored(other)):
            self.add(-gate, literal, self.mirrored(one))
            self.add(-gate, literal, other)
        return gate

    def refute(self, proof: Iterable[str], horizon: int = 0) -> None:
        """Check that no pair of runs over the steps 0 to `horizon` satisfies the clauses.

        Nothing satisfies the empty clause, so no blind pair is as long as the span of that clause.
        """
        derivation = Derivation(self)
        for line in proof:
            derivation.follow(line)
        lengths = [clause.last - clause.first for clause in derivation.clauses if not clause.literals]
        need(lengths, "the proof does not end in a contradiction")
        need(min(lengths) <= horizon, f"the proof needs a horizon of {min(lengths)}, and not {horizon}")


class Derivation:
    """The clauses of a formula, and after them one more for each line of a proof."""

    # A number has at most 18 digits, so that a literal takes little memory however it is shifted.
    LINE = re.compile(r"m N|s N -?N|(?:-?(?!0)N )*0(?: N)*".replace("N", "[0-9]{1,18}"))

    def __init__(self, formula: Formula) -> None:
        self.formula = formula
        self.clauses = [Clause(literals, *span) for literals, span in zip(formula.clauses, formula.spans)]
        self.spare_literals = MAX_LITERALS

    def follow(self, line: str) -> None:
        """Add the clause of a line, which is `m K`, `s K N` or `literals 0 hints`."""
        need(self.LINE.fullmatch(line), "a line of the proof is malformed, or has too large a number")
        numbers = list(map(int, line.lstrip("ms").split()))
        if line.startswith("m"):
            clause = self._mirrored(self._earlier(numbers)[0])
        elif line.startswith("s"):
            clause = self._shifted(self._earlier(numbers[:1])[0], steps=numbers[1])
        else:
            end = numbers.index(0)
            clause = self._implied(numbers[:end], self._earlier(numbers[end + 1 :]))
        self.spare_literals -= len(clause.literals)
        need(self.spare_literals >= 0, "the proof has more literals than the limit allows")
        if len(clause.literals) <= LONGEST_COPY:
            clause = Clause(self._literals_of(clause), clause.first, clause.last)
        self.clauses.append(clause)

    def _earlier(self, numbers: list[int]) -> list[Clause]:
        need(max(numbers, default=-1) < len(self.clauses), "the proof refers to a clause that does not exist")
        return [self.clauses[number] for number in numbers]

    def _literals_of(self, clause: Clause) -> Sequence[int]:
        literals = clause.literals
        if clause.is_mirrored:
            literals = [self.formula.mirrored(literal) for literal in literals]
        if clause.shift:
            distance = clause.shift * self.formula.width
            literals = [literal + distance if literal > 0 else literal - distance for literal in literals]
        return literals

    def _mirrored(self, clause: Clause) -> Clause:
        """Exchange the two runs. That is sound, since a blind pair then stays one."""
        return Clause(clause.literals, clause.first, clause.last, not clause.is_mirrored, clause.shift)

    def _shifted(self, clause: Clause, steps: int) -> Clause:
        """Move a clause and its span in time. That is sound, since the rules are the same at every step."""
        shift = clause.shift + steps
        if clause.literals:
            earliest_step = (min(map(abs, clause.literals)) - 1) // self.formula.width
            need(earliest_step + shift >= 0, "a shift goes below step 0")
        return Clause(clause.literals, clause.first + steps, clause.last + steps, clause.is_mirrored, shift)

    def _implied(self, literals: list[int], hints: list[Clause]) -> Clause:
        """Derive a clause as in LRAT (Cruz-Filipe and others, 2017). Its span covers those of the hints.

        Suppose that all its literals are false. Then each hint forces one more value, until one is violated.
        """
        false = set(literals)
        is_violated = False
        for hint in hints:
            undecided = [literal for literal in self._literals_of(hint) if literal not in false]
            if len(undecided) != 1:
                is_violated = not undecided
                break
            false.add(-undecided[0])
        need(is_violated, "a step of the proof does not follow from this model and claim")
        return Clause(literals, min([hint.first for hint in hints]), max([hint.last for hint in hints]))


def _cube_of(signed: list[int], claim: Claim) -> dict[int, int]:
    """Read values for some bits. Bit b is on if b + 1 is listed, and off if its negative is."""
    need(all(1 <= abs(number) <= len(claim.owners) for number in signed), "a condition names no bit")
    return {abs(number) - 1: int(number > 0) for number in signed}


Law = tuple[list[int], int]
"""Literals that all hold at one step, and a literal that therefore holds at the next."""


def two_runs(
    claim: Claim, cubes: dict[str, list[list[list[int]]]], horizon: int, loops: Sequence[list[int]] = ()
) -> Formula:
    """Describe the blind pairs for `initial` and `current`. For `steady`, the next step is the same step.

    A clause about one particular step gets the span of the whole run, so that no shift of it can count.
    """
    formula = Formula(claim.tick)
    state = formula.state = [formula.fresh(bit in claim.shared) for bit in range(len(claim.owners))]
    differs = formula.differences
    for bit, literal in enumerate(state):
        differs.append(FALSE if bit in claim.shared else formula.either_way(literal, -literal))

    need(cubes.keys() <= set(map(str, claim.nodes)), "the evidence has cubes for no node")
    laws: list[Law] = []
    for node, rule in enumerate(claim.rules):
        if str(node) in cubes:
            laws += _laws_of_cubes(claim, node, cubes[str(node)], state)
        else:
            result = formula.value(rule)
            laws += [([-result], -state[node]), ([result], state[node])]
        laws.append(([-differs[bit] for bit in rule.bits], -differs[node]))  # Equal causes, equal effects.
    if claim.mode == "constant":
        for bit in sorted(claim.known):
            laws += [([state[bit]], state[bit]), ([-state[bit]], -state[bit])]
    formula.require_equal_readings(claim.logic)
    for bit in sorted(claim.upper_bits):
        formula.add(-state[bit], state[bit - 1])
    require_the_experiment(formula, claim, [(-is_on, is_on) for is_on in state], loops)

    # No more variables are made from here on, so the width is final, and later steps can be named.
    step = 0 if claim.goal == "steady" else 1
    for condition, effect in laws:
        formula.add(*(-literal for literal in condition), formula.later(effect, step), span=(0, step))
    whole_run = (0, horizon)
    for time, on in enumerate(claim.stimulus[: horizon + 1]):
        for bit in sorted(claim.known):
            applied = state[bit] if bit in on else -state[bit]
            formula.add(formula.later(applied, time), span=whole_run)
    asked_step = horizon if claim.goal == "current" else 0
    formula.add(*(formula.later(differs[bit], asked_step) for bit in claim.targets), span=whole_run)

    # A node differs only if a regulator did. So if a target differs at the end, then at every step so does
    # something from which a path without a sensor leads to a target. An unknown input breaks that chain.
    upstream = _unseen_upstream(claim)
    if claim.goal == "current" and upstream.isdisjoint(claim.inputs):
        formula.add(*(differs[bit] for bit in upstream))
    return formula


def _laws_of_cubes(claim: Claim, node: int, sides: list[list[list[int]]], state: list[int]) -> list[Law]:
    """Test the conditions under which the evidence says that a node's rule is 0, and then that it is 1."""
    need(len(sides) == 2, "a node needs one list of cubes for 0, and one for 1")
    mismatch = f"the model has another rule for {quoted(claim.owners[node])}"
    laws = []
    for value, side in enumerate(sides):
        for signed in side:
            claim.tick()
            cube = _cube_of(signed, claim)
            need(claim.rules[node].is_fixed_by(cube, value), mismatch)
            condition = [state[bit] if is_on else -state[bit] for bit, is_on in cube.items()]
            laws.append((condition, state[node] if value else -state[node]))
    return laws


def _unseen_upstream(claim: Claim) -> set[int]:
    """Return the bits from which a path leads to a target, with no bit on it that the runs share."""
    upstream = set()
    pending = list(claim.targets)
    for bit in pending:
        if bit not in upstream and bit not in claim.shared:
            upstream.add(bit)
            if bit in claim.nodes:
                pending += claim.rules[bit].bits
    return upstream


MayBe = list[tuple[int, int]]
"""A subspace. For each bit it has the two literals "may be 0" and "may be 1". A free bit may be both."""


def require_a_trap_space(formula: Formula, claim: Claim, may_be: MayBe, nodes: Iterable[int]) -> None:
    """Add what holds in a minimal trap space: a node may have a value if and only if its rule may.

    A trap space is a subspace that no rule can leave. If a free node's rule were constant there, fixing the
    node would give a smaller one.
    """
    for node in nodes:
        formula.add(*may_be[node])
        for value in (0, 1):
            rule_may_be = _may_give(formula, claim.rules[node], value, may_be.__getitem__)
            formula.add(-may_be[node][value], rule_may_be)
            formula.add(may_be[node][value], -rule_may_be)


def _may_give(formula: Formula, rule: Rule, value: int, may_be: Callable[[int], tuple[int, int]]) -> int:
    """Return a literal which says that a rule gives this value in some state of a subspace."""

    def by_either_end(bit: int, low: int, high: int) -> int:
        """Say that the bit may be off and `low` holds, or that it may be on and `high` holds."""
        off, on = may_be(bit)
        # One of `off` and `on` holds. So if one end is true, the other needs no condition.
        by_low = low if high == TRUE else formula.choice(off, low, FALSE)
        by_high = high if low == TRUE else formula.choice(on, high, FALSE)
        return formula.choice(by_low, TRUE, by_high)

    at_zero, at_one = (FALSE, TRUE) if value else (TRUE, FALSE)
    return rule.fold(at_zero, at_one, by_either_end)


def require_the_experiment(formula: Formula, claim: Claim, may_be: MayBe, loops: Sequence[list[int]]) -> None:
    """Add that an attractor fits some condition, and lies in the hull of the start.

    The hull is the smallest trap space around the start. It grows by one node at a time. So if any of some
    nodes leaves its start, one of them is the first: its rule may move it while all of them are still there.
    That is stated for each single node, and for the nodes of each of the `loops`.
    """
    need(all(claim.start.keys() >= set(loop) for loop in loops), "a loop has a bit with no first value")
    size = sum(len(claim.rules[bit].branches) + 1 for loop in loops for bit in loop)
    need(size <= MAX_DIAGRAM_STEPS, "the loops in the evidence are too large together")
    if not claim.conditions and not claim.start:
        return
    for name in claim.stated["inputs"]:  # Even if it is hidden, an input is fixed in an attractor.
        for bit in claim.bits_of[name]:
            formula.add(-may_be[bit][0], -may_be[bit][1])
    if claim.conditions:
        is_chosen = [formula.fresh() for _ in claim.conditions]
        formula.add(*is_chosen)
        for chosen, cube in zip(is_chosen, claim.conditions):
            for bit, value in cube.items():
                formula.add(-chosen, -may_be[bit][1 - value])

    leaves = {bit: formula.fresh() for bit in claim.start}
    hull = dict(enumerate(may_be))
    for bit in claim.starting_bits:
        hull[bit] = (TRUE, TRUE)
    for bit, value in claim.start.items():
        hull[bit] = (leaves[bit], TRUE) if value else (TRUE, leaves[bit])
        formula.add(-may_be[bit][1 - value], leaves[bit])
    for loop in [*([bit] for bit in claim.start), *loops]:
        at_the_start = {bit: (FALSE, TRUE) if claim.start[bit] else (TRUE, FALSE) for bit in loop}
        before_it_leaves = ChainMap(at_the_start, hull).__getitem__
        one_is_first = formula.fresh()
        moves = [_may_give(formula, claim.rules[bit], 1 - claim.start[bit], before_it_leaves) for bit in loop]
        formula.add(-one_is_first, *moves)
        for bit in loop:
            formula.add(-leaves[bit], one_is_first)


def two_trap_spaces(claim: Claim, motifs: list[list[int]], loops: Sequence[list[int]] = ()) -> Formula:
    """Describe two minimal trap spaces that differ on a target, with a state of each that read the same."""
    formula = Formula(claim.tick)
    may_be = [(formula.fresh(), formula.fresh()) for _ in claim.nodes]
    for _ in claim.inputs:
        is_on = formula.fresh(is_shared=True)
        may_be.append((-is_on, is_on))
    require_a_trap_space(formula, claim, may_be, claim.nodes)
    require_the_experiment(formula, claim, may_be, loops)

    # Where two trap spaces meet there is a third. So a minimal one opposes a motif, or lies inside it.
    for signed in motifs:
        motif = _cube_of(signed, claim)
        is_trap = all(bit in claim.inputs or claim.rules[bit].is_fixed_by(motif, motif[bit]) for bit in motif)
        need(motif and is_trap, "a motif in the evidence is no trap space of this model")
        opposes = [-may_be[bit][value] for bit, value in motif.items()]
        first_bit = next(iter(motif))
        agrees_on_the_first_bit = -may_be[first_bit][1 - motif[first_bit]]
        formula.add(*opposes, agrees_on_the_first_bit)

    # Logic sensors read a state that lies in the trap space.
    state = formula.state = [may_be_on for _, may_be_on in may_be]
    for bit in sorted({bit for rule in claim.logic for bit in rule.bits if bit in claim.nodes}):
        state[bit] = formula.fresh(is_shared=bit in claim.measured)
        formula.add(state[bit], may_be[bit][0])
        formula.add(-state[bit], may_be[bit][1])
    formula.require_equal_readings(claim.logic)

    # Minimal trap spaces do not meet, so some node is 0 in one and 1 in the other. Then so is a regulator.
    opposite = formula.differences = [formula.either_way(-off, -on) for off, on in may_be[: len(claim.nodes)]]
    formula.add(*opposite)
    for node, rule in enumerate(claim.rules):
        formula.add(-opposite[node], *(opposite[bit] for bit in rule.bits if bit in claim.nodes))
        if node in claim.measured:
            formula.add(-opposite[node])

    of_targets = [literal for node in sorted(claim.targets) for literal in may_be[node]]
    formula.add(*(formula.either_way(literal, -literal) for literal in of_targets))
    return formula


def smaller_trap_space(claim: Claim, on: Bits, free: Bits) -> Formula:
    """Describe the minimal trap spaces that lie inside this trap space, and fix one more node."""
    formula = Formula(claim.tick)
    may_be = [(FALSE, TRUE) if bit in on else (TRUE, FALSE) for bit in range(len(claim.owners))]
    for node in sorted(free):
        may_be[node] = (formula.fresh(is_shared=True), formula.fresh(is_shared=True))
    require_a_trap_space(formula, claim, may_be, sorted(free))
    formula.add(*(-literal for node in free for literal in may_be[node]))
    return formula


# ---- 5. Sensors fail, or none are cheaper ------------------------------------------------------------------


class Pairs:
    """Replays pairs that some sensors miss. Further sensors must read a node on which such a pair differs."""

    def __init__(self, claim: Claim, measured: Bits, logic: list[Rule]) -> None:
        self.claim = claim
        self.measured = measured
        self.logic = logic
        self.minimal_spaces: set[tuple[Bits, Bits]] = set()

    def nodes_that_see(self, pair: Json) -> set[str]:
        """Check that a pair is blind, and return the nodes that differ in it at some step."""
        claim = self.claim
        check_fields(pair, PAIR, required=["on", "flipped", "inputs"])
        first = self._state(pair["on"], claim.nodes)
        second = self._state(first.symmetric_difference(pair["flipped"]), claim.nodes)
        # No rule or expression reads the bits of a fixed node, so it is enough that the runs agree on them.
        need(claim.fixed_bits.isdisjoint(first ^ second), "a pair differs on a node that is fixed")
        rows = [self._state(row, claim.inputs) for row in pair["inputs"]]
        other_rows = [self._state(row, claim.inputs) for row in pair.get("second_inputs") or pair["inputs"]]
        need(rows, "a pair has no step")
        known, other_known = ([row & claim.known for row in each] for each in (rows, other_rows))
        need(known == other_known, "the runs of a pair have different inputs")
        need(len(set(known)) == 1 or claim.mode != "constant", "the inputs of a pair are not constant")
        need(
            known == claim.stimulus[: len(rows)] or claim.mode != "chosen",
            "a pair does not follow the stimulus",
        )
        if claim.is_snapshot:
            differing: Iterable[int] = self._at_rest(first | rows[0], second | rows[0], pair)
        else:
            differing = self._running(first, second, zip(rows, other_rows))
        return {claim.owners[bit] for bit in differing}

    def _state(self, on: Collection[int], among: range) -> Bits:
        state = frozenset(on)
        need(all(bit in among for bit in state), "a pair has a bit that does not exist")
        need(all(bit - 1 in state for bit in state & self.claim.upper_bits), "a pair has an impossible level")
        return state

    def _unseen_difference(self, one: Bits, other: Bits) -> Bits:
        """Check that two states read the same, and return the bits in which they differ."""
        difference = one ^ other
        logic_agrees = all(rule.at(one) == rule.at(other) for rule in self.logic)
        is_unseen = logic_agrees and difference.isdisjoint(self.measured)
        need(is_unseen, "the sensors see a pair that is said to be blind")
        return difference

    def _at_rest(self, one: Bits, other: Bits, pair: Json) -> Bits:
        """Check two states. Each is a fixed point or, once some nodes are `free`, a minimal trap space."""
        free, other_free = Bits(), Bits()
        proofs = pair.get("proofs", [[], []])
        if self.claim.goal == "attractor":
            need(len(pair.get("free", ())) == len(proofs) == 2, "a pair needs two trap spaces")
            free, other_free = map(Bits, pair["free"])
            self._check_minimal(one - free, free, proofs[0])
            self._check_minimal(other - other_free, other_free, proofs[1])
        else:
            self._check_minimal(one, free, [])
            self._check_minimal(other, other_free, [])
        self._check_it_counts(one - free, free)
        self._check_it_counts(other - other_free, other_free)
        with_another_value = ((one - free) ^ (other - other_free)) | (free ^ other_free)
        need(with_another_value & self.claim.targets, "a pair does not differ on a target")
        return self._unseen_difference(one, other)

    def _check_it_counts(self, on: Bits, free: Bits) -> None:
        """Check that a minimal trap space fits some condition, and lies in the hull of the start."""
        claim = self.claim
        fits = (all((bit in on) == value for bit, value in cube.items()) for cube in claim.conditions)
        need(not claim.conditions or any(fits), "a pair fits none of the conditions")
        has_left = {bit for bit, value in claim.start.items() if bit in free or (bit in on) != value}
        is_in_the_hull = not has_left or has_left <= self._free_in_the_hull(on)
        need(is_in_the_hull, "a pair cannot be reached from the start")

    def _free_in_the_hull(self, on: Bits) -> set[int]:
        """Under the inputs of a state, free each node that its rule can move, until none is left."""
        claim = self.claim
        first_state = on.difference(claim.starting_bits).union(bit for bit in claim.start if claim.start[bit])
        free = set(claim.starting_bits).difference(claim.start)
        pending = list(claim.start)
        for bit in pending:
            is_at_the_start = bit in claim.start and bit not in free
            if is_at_the_start and not claim.rules[bit].is_always(claim.start[bit], first_state, free):
                free.add(bit)
                pending += claim.readers[bit]
        return free

    def _check_minimal(self, on: Bits, free: Bits, proof: list[str]) -> None:
        """Check that no rule leaves a subspace, and that the same is true of no smaller one."""
        if (on, free) in self.minimal_spaces:
            return
        need(all(bit in self.claim.nodes for bit in free), "a free bit is no node")
        for node, rule in enumerate(self.claim.rules):
            need(node in free or rule.is_always(int(node in on), on, free), "a pair is not at rest")
        if free:
            smaller_trap_space(self.claim, on, free).refute(proof)
        self.minimal_spaces.add((on, free))

    def _running(self, first: Bits, second: Bits, inputs: Iterable[tuple[Bits, Bits]]) -> set[int]:
        """Check two runs, which must defeat every horizon that is allowed. Return the bits that differ.

        They do so if they outlast the step limit, or if they can go on for ever. Runs that merge can. So can
        runs that come back to two earlier states, in either order, since that loop can be repeated.
        """
        claim = self.claim
        differing: set[int] = set()
        steps_apart: list[int] = []
        first_visit: dict[frozenset[Bits], int] = {}
        loops: list[tuple[int, int]] = []
        for step, (row, other_row) in enumerate(inputs):
            one, other = first | row, second | other_row
            difference = self._unseen_difference(one, other)
            differing |= difference
            if difference & claim.targets and self._may_be_asked_at(step):
                steps_apart.append(step)
            if steps_apart and self._outlasts_the_limit(steps_apart, step):
                return differing
            readers = {node for bit in difference for node in claim.readers[bit]}
            flipped = {node for node in readers if claim.rules[node].at(one) != claim.rules[node].at(other)}
            if steps_apart and claim.goal == "initial" and not flipped:
                return differing  # The runs merge.
            first_visit.setdefault(frozenset([first, second]), step)
            first = frozenset(node for node, rule in enumerate(claim.rules) if rule.at(one))
            second = first ^ flipped
            start = first_visit.get(frozenset([first, second]))
            if start is not None and claim.mode != "chosen":  # A stimulus cannot be repeated.
                loops.append((start, step))
        is_endless = steps_apart and any(self._hides(steps_apart, start, end) for start, end in loops)
        need(is_endless, "in this model, the runs of a pair do not stay blind for long enough")
        return differing

    def _hides(self, steps_apart: list[int], start: int, end: int) -> bool:
        """Say whether repeating the steps `start` to `end` hides a difference for as long as one likes."""
        if self.claim.goal == "initial":
            return steps_apart[0] <= end
        return steps_apart[-1] >= start

    def _may_be_asked_at(self, step: int) -> bool:
        """Say whether the goal can be about this step. Without a stimulus, a run may start anywhere."""
        if self.claim.mode != "chosen":
            return True
        return step == (0 if self.claim.goal == "initial" else self.claim.last_step)

    def _outlasts_the_limit(self, steps_apart: list[int], step: int) -> bool:
        """Say whether runs that are blind up to this step defeat the longest horizon that is allowed."""
        if self.claim.last_step is None:
            return False
        if self.claim.goal == "initial":
            return step - steps_apart[0] >= self.claim.last_step
        return steps_apart[-1] >= self.claim.last_step


class Tree:
    """Bounds the cost of the nodes that meet some sets, by branch and bound. Costs are whole numbers."""

    def __init__(self, sets: list[set[str]], costs: dict[str, int]) -> None:
        self.sets = sets
        self.costs = costs
        self.counted_nodes: set[str] = set()

    def bound(self, tree: Json, taken: frozenset[str], barred: frozenset[str]) -> int:
        """Bound what must be added to the `taken` nodes, if the `barred` ones may not be."""
        if has_shape(tree, {"unit": int, "weights": [[int]]}):
            return self._leaf(tree["unit"], tree["weights"], taken, barred)
        need(
            has_shape(tree, {"node": str, "with": dict, "without": dict}), "a tree in the evidence is invalid"
        )
        node = tree["node"]
        need(node in self.costs, "the lower bound branches on a node that may not be measured")
        need(node not in taken and node not in barred, "the lower bound branches twice on one node")
        self.counted_nodes.add(node)
        with_it = self.costs[node] + self.bound(tree["with"], taken | {node}, barred)
        without_it = self.bound(tree["without"], taken, barred | {node})
        return min(with_it, without_it)

    def _leaf(
        self, unit: int, weights: list[list[int]], taken: frozenset[str], barred: frozenset[str]
    ) -> int:
        """Weigh the sets that are not yet met. This is the duality of linear programming.

        If no node meets more weight than `unit` times its cost, meeting all costs their sum over `unit`.
        """
        total = 0
        load_of: Counter[str] = Counter()
        for entry in weights:
            need(len(entry) == 2 and 0 <= entry[0] < len(self.sets) and entry[1] > 0, "a weight is invalid")
            nodes, weight = self.sets[entry[0]], entry[1]
            need(nodes.isdisjoint(taken), "the lower bound weighs a pair that is seen already")
            for node in nodes - barred:
                load_of[node] += weight
            self.counted_nodes |= nodes
            total += weight
        need(unit > 0, "the unit of the weights is not positive")
        is_light = all(load <= unit * self.costs[node] for node, load in load_of.items())
        need(is_light, "in the lower bound, a node sees more pairs than its cost allows")
        return math.ceil(Fraction(total, unit))


class Cores:
    """Bounds the cost of the nodes that meet some sets, as the MaxSAT algorithm OLL does.

    A core is a list of members, of which one holds in every choice that meets the sets. A member is a node,
    which holds if it is chosen, or it says that more than k members of an earlier core hold, for a k from 1.

    A core takes its weight from each of its members. If t of them hold, that is t times the weight. It keeps
    the weight once, and hands it on to each "more than k", of which t - 1 hold. A node has its cost to give.
    So if no member gives more than it has, the weights that are kept add up to no more than the cost.

    The `formula` says that a choice meets the sets, and yet some core is the first in which nothing holds.
    """

    def __init__(
        self, sets: list[set[str]], costs: Mapping[str, int], record: Json, tick: Tick = no_tick
    ) -> None:
        self.costs = costs
        self.formula = formula = Formula(tick)
        self.bound = 0
        self.counted_nodes: set[str] = set()
        self.is_chosen = {node: formula.fresh(is_shared=True) for node in sorted(costs)}
        self.cores: list[tuple[int, ...]] = []
        self.handed_on: Counter[tuple[int, ...]] = Counter()
        self.given: Counter[object] = Counter()
        self.gates: dict[tuple[int, int, int], int] = {}
        self.spare_steps = MAX_DIAGRAM_STEPS
        check_distinct(map(str, record["sets"]))
        for number in record["sets"]:
            need(0 <= number < len(sets), "the lower bound names a pair that does not exist")
            formula.add(*(self.is_chosen[node] for node in sets[number]))
        for core in record["cores"]:
            self._add_core(core["members"], core["weight"])
        self._require_a_failure()

    def _add_core(self, members: list[Any], weight: int) -> None:
        need(weight > 0, "the weight of a core is not positive")
        literals = tuple(self._member(member, weight) for member in members)
        self.cores.append(literals)
        self.handed_on[literals] += weight
        self.bound += weight

    def _member(self, member: str | list[int], weight: int) -> int:
        """Take the weight from a member, and return the literal which says that it holds."""
        giver: object = member
        if isinstance(member, str):
            need(member in self.costs, "a core has a node that may not be measured")
            self.counted_nodes.add(member)
            has, literal = self.costs[member], self.is_chosen[member]
        else:
            is_valid = len(member) == 2 and 0 <= member[0] < len(self.cores) and member[1] > 0
            need(is_valid, "a member of a core is invalid")
            core, more_than = self.cores[member[0]], member[1]
            giver = core, more_than
            has, literal = self.handed_on[core], self._more_than(more_than, core)
        self.given[giver] += weight
        need(self.given[giver] <= has, "in the lower bound, a member gives more weight than it has")
        return literal

    def _more_than(self, count: int, literals: Sequence[int]) -> int:
        """Count the literals one by one. After each, `more[k]` says that more than k of them hold so far."""
        self.spare_steps -= (count + 1) * (len(literals) + 1)
        need(self.spare_steps >= 0, "the cores take more steps to count than the limit allows")
        more = [FALSE] * (count + 1)
        for literal in literals:
            more = [
                self._either(before, one_fewer, literal) for before, one_fewer in zip(more, [TRUE, *more])
            ]
        return more[count]

    def _either(self, alone: int, one: int, other: int) -> int:
        """Return a literal for `alone or (one and other)`, with the clauses that define it."""
        if one == FALSE:
            return alone
        if (alone, one, other) not in self.gates:
            gate = self.gates[alone, one, other] = self.formula.fresh(is_shared=True)
            self.formula.add(gate, -alone)
            self.formula.add(gate, -one, -other)
            self.formula.add(-gate, alone, one)
            self.formula.add(-gate, alone, other)
        return self.gates[alone, one, other]

    def _require_a_failure(self) -> None:
        formula = self.formula
        all_hold_so_far, first_failures = TRUE, []
        for core in self.cores:
            fails_first, holds_too = formula.fresh(is_shared=True), formula.fresh(is_shared=True)
            for literal in core:
                formula.add(-fails_first, -literal)
            formula.add(-fails_first, all_hold_so_far)
            formula.add(-holds_too, all_hold_so_far)
            formula.add(-holds_too, *core)
            first_failures.append(fails_first)
            all_hold_so_far = holds_too
        formula.add(*first_failures)


def least_cost(
    sets: list[set[str]], costs: dict[str, Fraction], evidence: Json, may_have_cores: bool = True
) -> Fraction:
    """Return a cost that every choice of nodes has at least, if it meets each of these sets."""
    denominator = 1
    for cost in costs.values():
        denominator = math.lcm(denominator, cost.denominator)
        need(denominator <= MAX_DENOMINATOR, "the common denominator of the costs is larger than the limit")
    whole_costs = {node: int(cost * denominator) for node, cost in costs.items()}
    _remove_replaceable(sets, whole_costs, evidence.get("substitutes", []))
    total = 0
    counted_nodes: set[str] = set()
    for record in evidence.get("trees", []):  # Bounds add up if no node counts in two of them.
        part: Tree | Cores
        if may_have_cores and has_shape(record, CORES):
            part = Cores(sets, whole_costs, record)
            part.formula.refute(record["proof"])
            total += part.bound
        else:
            part = Tree(sets, whole_costs)
            total += part.bound(record, taken=frozenset(), barred=frozenset())
        need(counted_nodes.isdisjoint(part.counted_nodes), "a node counts in two parts of the lower bound")
        counted_nodes |= part.counted_nodes
    return Fraction(total, denominator)


def _remove_replaceable(sets: list[set[str]], costs: dict[str, int], substitutes: list[list[str]]) -> None:
    """If another node is no dearer than a node and meets all its sets, a cheapest choice does without it."""
    sets_with = defaultdict(list)
    for nodes in sets:
        for node in nodes:
            sets_with[node].append(nodes)
    for entry in substitutes:
        need(
            len(entry) == len(costs.keys() & entry) == 2, "a substitute needs two nodes that may be measured"
        )
        node, other = entry
        serves = costs[other] <= costs[node] and all(other in nodes for nodes in sets_with[node])
        need(serves, f"in the lower bound, {quoted(other)} cannot take the place of {quoted(node)}")
        for nodes in sets_with.pop(node):
            nodes.remove(node)


# ---- 6. The verdict ----------------------------------------------------------------------------------------


class Price(NamedTuple):
    """The exact cost of a design, and a cost that no design is below."""

    cost: Fraction
    bound: Fraction


def check(model: Model, certificate: Json) -> list[str]:
    """Return the claim in sentences if it is proven, and else raise `NotProvenError`."""
    try:
        claim = Claim(model, certificate)
        need(not claim.unused_orders, "the evidence has an order for no diagram")
        _check_the_verdict(claim)
        price = None if certificate["cost"] is None else _checked_price(claim)
        return _in_words(claim, price)
    except (RecursionError, MemoryError, OverflowError, ValueError):  # The last two are for huge numbers.
        raise NotProvenError("the certificate or a rule is too large to be checked") from None


def _check_the_verdict(claim: Claim) -> None:
    stated, evidence = claim.stated, claim.stated["evidence"]
    verdict, horizon = stated["verdict"], stated["horizon"]
    need(verdict in VERDICTS, "the verdict is unknown")
    need((stated["sensors"] is None) == (verdict == "impossible"), "the sensors do not fit the verdict")
    need(stated["cost"] is not None or not (stated["lower_bound"] or stated["optimal"]), "a cost is missing")
    if verdict != "observable":
        need(horizon is None and stated["cost"] is None, "sensors that fail have no horizon and no cost")
        seen_by = Pairs(claim, claim.measured, claim.logic).nodes_that_see(evidence.get("witness", {}))
        need(verdict != "impossible" or seen_by.isdisjoint(claim.costs), "an allowed node sees the witness")
        return
    need(horizon is not None and horizon in _horizons_allowed(claim), "the horizon is invalid")
    if claim.goal == "attractor":
        formula = two_trap_spaces(claim, evidence.get("motifs", []), evidence.get("loops", []))
    else:
        formula = two_runs(claim, evidence.get("cubes", {}), horizon, evidence.get("loops", []))
    formula.refute(evidence.get("proof", []), horizon)


def _horizons_allowed(claim: Claim) -> range:
    if claim.is_snapshot:
        return range(1)
    if claim.last_step is None:
        return range(MAX_HORIZON)
    is_the_whole_state = not claim.stated["targets"] and not claim.earlier_bits
    gives_the_next_state = is_the_whole_state and len(claim.known) == len(claim.inputs)
    if claim.mode == "chosen" and claim.goal == "current" and not gives_the_next_state:
        # Under one stimulus, a node that is known at one step may then be open at the next.
        return range(claim.last_step, claim.last_step + 1)
    return range(min(claim.last_step + 1, MAX_HORIZON))


def _checked_price(claim: Claim) -> Price:
    """Check the cost of the sensors, the lower bound, and any claim that the design is optimal."""
    stated, evidence = claim.stated, claim.stated["evidence"]
    names = [sensor["name"] for sensor in stated["sensors"]]
    # The paper's pinning may add logic gates. Each costs 1, and then nothing is claimed of other designs.
    has_constraints = stated["candidates"] is not None or stated["exclude"] or stated["targets"]
    if has_constraints or stated["costs"] or stated["lower_bound"] or stated["optimal"]:
        need(claim.costs.keys() >= set(names), "a sensor is no node that may be measured")

    pairs = Pairs(claim, *claim.outputs)
    sets = [claim.costs.keys() & pairs.nodes_that_see(pair) for pair in evidence.get("pairs", [])]
    least = least_cost(sets, claim.costs, evidence, may_have_cores=stated["format"] >= 4)
    cost = Fraction(sum(claim.costs.get(name, 1) for name in names))
    need(_stands_for(stated["cost"], cost), f"the sensors cost {cost}, and not {stated['cost']}")

    written = stated["lower_bound"]
    need(written is not None and 0 <= written < math.inf, "the lower bound is no number from 0 up")
    bound = least if _stands_for(written, least) else Fraction(str(written))
    need(bound <= least, f"the evidence gives a lower bound of {least}, and not {written}")
    need(least >= cost or not stated["optimal"], "the lower bound does not show that the design is optimal")
    return Price(cost, cost if stated["optimal"] else bound)


def _stands_for(written: int | float, exact: Fraction) -> bool:
    """Say whether a number in JSON is this one. A float stands for a fraction that rounds to it."""
    return written == (float(exact) if isinstance(written, float) else exact)


def _in_words(claim: Claim, price: Price | None) -> list[str]:
    """State the claim, and all that it assumes."""
    return [
        *_the_result(claim, price),
        *_the_sensors_and_targets(claim),
        *_the_constraints(claim, price),
        *_the_experiment(claim),
        *_the_dynamics(claim),
        *_the_model(claim.model),
    ]


def _the_result(claim: Claim, price: Price | None) -> list[str]:
    stated = claim.stated
    aim = GOALS[claim.goal].format("the targets" if stated["targets"] or stated["fates"] else "all nodes")
    has_a_step_limit = claim.last_step is not None and not claim.is_snapshot
    if has_a_step_limit:
        within = f"from readings at steps 0 to {claim.last_step}"
    else:
        within = "from one reading" if claim.is_snapshot else "at any horizon"
    readings = f"Readings at steps 0 to {stated['horizon']}" if stated["horizon"] else "Single readings"
    sensors = "markers" if claim.is_snapshot else "sensors"
    verdicts = {
        "observable": f"{readings} of the {sensors} determine {aim}.",
        "unobservable": f"The {sensors} do not determine {aim}, {within}.",
        "impossible": f"No choice among the nodes that may be measured determines {aim}, {within}.",
    }
    sentences = [verdicts[stated["verdict"]]]
    if price:
        optimal = ", which is optimal" if stated["optimal"] else ""
        limit = f" within the step limit of {claim.last_step}" if optimal and has_a_step_limit else ""
        sentences.append(f"The design costs {_number(price.cost)}{optimal}{limit}.")
    if price and price.bound:
        sentences.append(f"No choice of nodes that costs less than {_number(price.bound)} does so, {within}.")
    return sentences


def _the_sensors_and_targets(claim: Claim) -> list[str]:
    stated = claim.stated
    sentences, title = [], "Markers" if claim.is_snapshot else "Sensors"
    if stated["sensors"] is not None:
        sentences += _listing(title, list(map(_sensor, stated["sensors"])) or ["none"])
    sentences += _listing(f"{title} that exist already, and are read too", map(_sensor, stated["outputs"]))
    fates = [f"{_name(name)} = {_expression(text)}" for name, text in stated["fates"].items()]
    return sentences + _listing("Targets", [*fates, *map(_name, stated["targets"])])


def _the_constraints(claim: Claim, price: Price | None) -> list[str]:
    stated = claim.stated
    if not price and stated["verdict"] != "impossible":
        return []
    if stated["candidates"] is None:
        barred = dict.fromkeys([*stated["exclude"], *stated["targets"]])
        sentences = _listing("These may not be measured", map(_name, barred))
    else:
        allowed = [_name(name) for name in stated["candidates"] if name in claim.costs]
        sentences = _listing("Only these may be measured", allowed or ["none"])
    if price and not stated["costs"]:
        return [*sentences, "Every sensor costs 1."]
    return sentences + _listing("Every node costs 1, except", _settings(stated["costs"]))


def _the_experiment(claim: Claim) -> list[str]:
    conditions, start = claim.stated.get("conditions", {}), claim.stated.get("start")
    named = [f"{_name(name)} ({', '.join(_ranges(ranges))})" for name, ranges in conditions.items()]
    lead = "Only these conditions count, and an input that one does not name may have any value"
    sentences = _listing(lead, named)
    if start is not None:
        above_zero = _ranges({name: bounds for name, bounds in start.items() if any(bounds)})
        sentences.append("Only what lies in the smallest trap space around the start counts.")
        sentences += _listing("Every node starts at 0, except", above_zero) or ["Every node starts at 0."]
    return sentences


def _ranges(ranges: dict[str, list[int]]) -> list[str]:
    return _settings({name: "..".join(map(str, dict.fromkeys(bounds))) for name, bounds in ranges.items()})


def _the_dynamics(claim: Claim) -> list[str]:
    stated, model = claim.stated, claim.model
    inputs_do = INPUT_MODES[claim.mode]
    if claim.is_snapshot and claim.mode != "hidden":
        inputs_do = "are known, and are held still for the snapshot"
    other_inputs = [name for name in stated["inputs"] if name not in claim.disturbances]
    overruled = [name for name in stated["inputs"] if model.bits(name)[0] in model.rules]
    steps = [f"({', '.join(_settings(row))})" for row in stated["stimulus"]]
    sentences = [
        *_listing("Fixed", _settings(stated["fixed"])),
        *_listing(f"Inputs, which {inputs_do}", map(_name, other_inputs)),
        *_listing(
            "Disturbances, which are not known, and may change at any step", map(_name, claim.disturbances)
        ),
        *_listing("Of the inputs, these have a rule that is ignored", map(_name, overruled)),
        *_listing("The stimulus, step by step", steps),
    ]
    sentences += _the_chance_and_the_delays(claim)
    sentences.append(DYNAMICS[claim.goal])
    if claim.goal == "steady" and stated["verdict"] == "observable":
        which = " that counts" if claim.conditions or claim.start else ""
        sentences.append(
            f"The claim is also true if the model has no fixed point{which}, which was not checked."
        )
    return sentences


def _the_chance_and_the_delays(claim: Claim) -> list[str]:
    which = "the rule of the same number as the others" if claim.model.together else "any of its rules"
    by_chance = f"At each step, each of these takes {which}, and nobody records which"
    delayed = "Earlier values are part of the state, and cannot be measured. The longest delays are"
    sentences = _listing(by_chance, map(_name, claim.by_chance))
    if sentences and claim.is_snapshot:
        sentences.append("A fixed point or a trap space is one that no rule leaves.")
    return sentences + _listing(delayed, _settings(claim.stated.get("delays", {})))


def _the_model(model: Model) -> list[str]:
    levels = [f"{_name(name)} from 0 to {highest}" for name, highest in model.levels.items()]
    renamed = [f"{_name(word)} to {_name(name)}" for word, name in model.renamed.items()]
    upper_bits = {bit for name in model.levels for bit in model.bits(name)[1:]}
    size = len(model.rules.keys() - upper_bits)
    reporters = map(_name, model.reporters)
    return [
        *_listing("A bit X_bk means X >= k, and a sensor on X reads its level. The levels are", levels),
        *_listing("A comment in the model renames these, and the claim uses the new names", renamed),
        *_listing("A comment in the model says that these are no nodes but reporters", reporters),
        f"The model has {size} {'node' if size == 1 else 'nodes'}, and {model.origin}.",
    ]


def _listing(title: str, items: Iterable[str]) -> list[str]:
    """Return one sentence that lists the items, or none if there are no items."""
    text = ", ".join(items)
    return [f"{title}: {text}."] if text else []


def _name(name: str) -> str:
    """Write a name so that it cannot pass for several names, or for words of the checker."""
    is_plain = re.fullmatch(r"\w[\w+/-]*", name, re.ASCII)
    is_a_word = name.lower() in ("none", "true", "false") or AMBIGUOUS_NAME.fullmatch(name)
    return name if is_plain and not is_a_word else quoted(name)


def _expression(text: str) -> str:
    """Write an expression as the checker has read it."""
    signs = {0: "0", 1: "1", NOT: "!", AND: " & ", OR: " | ", OPEN: "(", CLOSE: ")"}
    return "".join(_name(token) if isinstance(token, str) else signs[token] for token in tokens_of(text))


def _sensor(sensor: dict[str, str]) -> str:
    name, expression = _name(sensor["name"]), _expression(sensor["expression"])
    return name if name == expression else f"{name} = {expression}"


def _settings(values: Json) -> list[str]:
    return [f"{_name(name)} = {value}" for name, value in values.items()]


def _number(exact: Fraction) -> str:
    """Write a number without rounding it: as a short decimal if it is one, and else as a fraction."""
    decimal = str(float(exact))
    return decimal if exact.denominator > 1 and Fraction(decimal) == exact else str(exact)


def _read_file(path: str, read: Callable[[bytes], Any], advice: str = "") -> Any:
    """Read a file, and name it in any error."""
    try:
        with open(path, "rb") as stream:
            return read(stream.read(MAX_BYTES + 1))
    except UnreadableError as fault:
        place = f"{path}:{fault.line}" if fault.line else path
        fault.cause = f"{place}: {fault.cause}{advice}"
        raise
    except (OSError, MemoryError) as fault:
        why = getattr(fault, "strerror", "it is too large")
        raise UnreadableError(f"{path}: cannot be read: {why}") from None


def main(arguments: list[str]) -> int:
    """Check the certificate against the model, print the outcome, and return the exit code."""
    try:
        expect(len(arguments) == 2, "usage: python checker.py MODEL.bnet CERTIFICATE")
        advice = "; write a plain file with `bnsense convert MODEL -o plain.bnet`, and check against that"
        model = _read_file(arguments[0], read_model, advice)
        certificate = _read_file(arguments[1], read_certificate)
        status, lines = 0, ["Proven.", *check(model, certificate)]
    except NotProvenError as reason:
        status, lines = 1, [f"Not proven: {reason}."]
    except UnreadableError as fault:
        status, lines = 2, [fault.cause]
    try:
        for line in lines:  # No name may drive the terminal, or fail to be encoded.
            shown = "".join(sign if " " <= sign <= "~" else ascii(sign)[1:-1] for sign in line)
            print(shown, file=sys.stderr if status == 2 else sys.stdout, flush=True)
    except BrokenPipeError:  # A reader such as `head` has seen enough. The exit code is still the verdict.
        with suppress(BrokenPipeError):
            sys.stdout.close()
    return status


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
