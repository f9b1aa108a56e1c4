"""Seeded fuzzing of a reader with damaged copies of good files."""

import random
import re

from grasptree.common.errors import InputError

_ODD = (
    b"0",
    b"-1",
    b"1e999",
    b"nan",
    b"99999999999",
    b"9" * 5000,
    b"",
    b"\0",
    b"\xff",
    b"\n",
    b"x",
    b"[",
    b",",
)


def mutate(data, rng):
    for _ in range(rng.randint(1, 3)):
        at = rng.randrange(min(len(data), rng.choice((300, 10**6))) + 1)
        words = list(re.finditer(rb"[\w.]+", data[:400]))
        match rng.randrange(5):
            case 0:
                data = data[:at]
            case 1:
                data = data[:at] + rng.randbytes(size := rng.randint(1, 8)) + data[at + size :]
            case 2:
                data = data[:at] + rng.choice(_ODD) + data[at + rng.randint(0, 20) :]
            case _ if words:
                word = rng.choice(words)
                data = data[: word.start()] + rng.choice([*_ODD, rng.choice(words)[0]]) + data[word.end() :]
    return data


def outcomes(read, files, rounds, seed=0):
    """Which of "read" and "refused" happened. Any other exception passes through."""
    rng, seen = random.Random(seed), set()
    for data in files:
        for _ in range(rounds):
            try:
                read(mutate(data, rng))
                seen.add("read")
            except InputError:
                seen.add("refused")
    return seen
