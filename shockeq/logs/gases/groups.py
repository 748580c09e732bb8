"""The rows of a log that can be solved in one call, though their shares may differ."""

from collections.abc import Callable, Hashable, Iterator, Sequence

import numpy as np

from shockeq.core.arrays import Integers
from shockeq.core.failures import Failure
from shockeq.library.mixtures.mixture import Mixture, contents_of, pooled

Gas = Mixture | Failure


def by_mixture(gases: Sequence[Gas], rows: Integers) -> dict[Gas, Integers]:
    """Return some rows in groups that have one mixture, or one reason to have none."""
    groups: dict[Gas, list[int]] = {}
    for row in rows.tolist():
        groups.setdefault(gases[row], []).append(row)
    return {key: np.array(members) for key, members in groups.items()}


def by_kind(
    gases: Sequence[Gas], rows: Integers, may_pool: Callable[[Mixture], bool]
) -> Iterator[tuple[Gas, Integers]]:
    """Yield the same, but with the mixtures of one kind `pooled`, where they may be."""
    kinds: dict[Hashable, list[tuple[Mixture, Integers]]] = {}
    for gas, its in by_mixture(gases, rows).items():
        if isinstance(gas, Failure):
            yield gas, its
        else:
            kinds.setdefault(contents_of(gas).kind, []).append((gas, its))
    for groups in kinds.values():
        if len(groups) == 1 or not may_pool(groups[0][0]):
            yield from groups
            continue
        each = [mixture for mixture, its in groups for _ in its]
        yield pooled(each), np.concatenate([its for _, its in groups])
