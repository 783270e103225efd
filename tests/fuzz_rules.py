"""Fuzz the rule parser and the text readers: `pip install atheris`, then `python tests/fuzz_rules.py`.

Any exception but the two that are meant for users is a fault, and so is a rule that changes when it is
written and read back. Arguments go to libFuzzer, as in `-max_total_time=600`.
"""

import random
import sys

import atheris

with atheris.instrument_imports(include=["bnsense"]):
    from bnsense import Error
    from bnsense.formats.models import spec  # noqa: F401  (imported here so that it is instrumented)
    from bnsense.formats.models.registry import read_model, write_model
    from bnsense.logic.parser import ExpressionError, parse


def sample(function):
    return function.shape.evaluate(
        (random.Random(name).getrandbits(64) for name in function.names), 2**64 - 1
    )


def try_one(data):
    try:
        function = parse(data.decode(errors="replace"))
    except ExpressionError:
        pass
    else:
        if len(function.shape.gates) > 500:
            return  # A large majority is slow to write out under instrumentation.
        assert sample(parse(str(function))) == sample(function)
    try:
        network = read_model("model", lambda _: data)
    except Error:
        return
    if any(len(rule.shape.gates) > 500 for rule in network.model.rules.values()):
        return
    for form in ("bnet", "yaml"):
        text = write_model(network, form).encode()
        again = read_model("model", lambda _, text=text: text)
        assert (again.model.nodes, again.model.inputs) == (network.model.nodes, network.model.inputs)
        assert list(map(sample, again.model.rules.values())) == list(
            map(sample, network.model.rules.values())
        )


if __name__ == "__main__":
    atheris.Setup(sys.argv, try_one)
    atheris.Fuzz()
