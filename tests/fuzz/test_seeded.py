"""The fuzzers' targets under a fixed series of mutations."""

import random

import pytest

from tests.fuzz import targets
from tests.fuzz.mutations import mutate_bytes, mutate_xml


def test_seeds_are_sound():
    for text in targets.FORMULAS:
        targets.parse(text)
    targets.read_and_patch(targets.sample())


@pytest.mark.parametrize(
    ("name", "mutate", "runs"),
    [("formula", mutate_bytes, 3000), ("archive", mutate_bytes, 500), ("part", mutate_xml, 400)],
)
def test_damage_is_refused_or_read(name, mutate, runs):
    target, chance = targets.TARGETS[name], random.Random(1)
    seeds = targets.seeds(target)
    for _ in range(runs):
        data = chance.choice(seeds)
        for _ in range(chance.randint(1, 3)):
            data = mutate(data, chance)
        target(data)
