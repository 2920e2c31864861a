"""Coverage-guided fuzzing: python -m tests.fuzz.run formula|archive|part [libFuzzer's options]"""

import random
import sys
import tempfile
from pathlib import Path

import atheris

from tests.fuzz.mutations import mutate_xml

with atheris.instrument_imports(include=["xlsolver", "zipfile"]):
    from tests.fuzz import targets


def _mutate_part(data, most, seed):
    chance = random.Random(seed)
    if chance.random() < 0.4:  # every part's seed covers the same code, so libFuzzer keeps only the smallest
        data = chance.choice(targets.seeds(targets.part))
    return mutate_xml(data, chance)[:most] if chance.random() < 0.8 else atheris.Mutate(data, most)


def main():
    target = targets.TARGETS[sys.argv[1]]
    corpus = Path(tempfile.mkdtemp(prefix="xlsolver-fuzz-"))
    for number, seed in enumerate(targets.seeds(target)):
        (corpus / str(number)).write_bytes(seed)
    options = ["-max_total_time=60", "-timeout=10", "-max_len=20000", f"-artifact_prefix={corpus}/", *sys.argv[2:]]
    mutator = {"custom_mutator": _mutate_part} if target is targets.part else {}
    atheris.Setup([sys.argv[0], *options, str(corpus)], target, **mutator)
    atheris.Fuzz()


if __name__ == "__main__":
    main()
