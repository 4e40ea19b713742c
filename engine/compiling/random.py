"""Random numbers for kernels (SplitMix64). The state is an array, so each thread can own one."""

from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from engine.compiling.decorators import inlined

Rng: TypeAlias = NDArray[np.uint64]


def new_rng(seed: int, stream: int = 0) -> Rng:
    return np.random.SeedSequence([seed % 2**64, stream]).generate_state(1, np.uint64).astype(np.uint64)


@inlined
def below(rng: Rng, limit: int) -> int:
    """From 0 up to but not including `limit`, which is under 2**32."""
    rng[0] += np.uint64(0x9E3779B97F4A7C15)
    mixed = rng[0]
    mixed = (mixed ^ mixed >> np.uint64(30)) * np.uint64(0xBF58476D1CE4E5B9)
    mixed = (mixed ^ mixed >> np.uint64(27)) * np.uint64(0x94D049BB133111EB)
    return np.int64((mixed >> np.uint64(32)) * np.uint64(limit) >> np.uint64(32))  # type: ignore[return-value]


@inlined
def uniform(rng: Rng) -> float:
    return below(rng, 2**30) / 2**30
