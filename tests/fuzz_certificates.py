"""Fuzz the checker: `pip install atheris`, then `python tests/fuzz_certificates.py -max_total_time=600`.

The input is a model, a form feed and a certificate. The fuzzer starts from those in tests/certificates. Any
exception but the checker's own two is a fault.
"""

import sys
import tempfile
from contextlib import suppress
from pathlib import Path

import atheris

with atheris.instrument_imports(include=["bnsense"]):
    from bnsense.certificates import checker


def try_one(data):
    model, _, certificate = data.partition(b"\f")
    with suppress(checker.UnreadableError, checker.NotProvenError):
        checker.check(checker.read_model(model), checker.read_certificate(certificate))


if __name__ == "__main__":
    released, folder = Path(__file__).parent / "certificates" / "format-1", tempfile.mkdtemp()
    for path in released.glob("*.json"):
        model = released / ("levels.bnet" if path.name.startswith("levels") else "model.bnet")
        Path(folder, path.name).write_bytes(model.read_bytes() + b"\f" + path.read_bytes())
    atheris.Setup([*sys.argv, folder], try_one)
    atheris.Fuzz()
