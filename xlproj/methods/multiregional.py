"""Rogers' multiregional projection of one sex in five-year groups (Foz, section 21.6.4).

After Willekens and Rogers (1978). In each matrix, columns are origins and rows destinations.
"""

import numpy as np

from xlproj.catalogue import t
from xlproj.errors import InputError
from xlproj.methods.checks import (
    Floats,
    refuse,
    require_fertility_rates,
    require_non_negative,
    require_same_size,
)
from xlproj.methods.life_table import require_death_rates


def project_regions(
    population: Floats, nMx: Floats, rates: Floats, moves: Floats, periods: int
) -> Floats:
    """Project several regions at once, with the births, deaths and moves between them.

    Returns ages × regions after `periods` of five years. `moves` is ages × origins × destinations,
    per person and year. `rates` counts only the births of the population's own sex.
    """
    require_same_size(population=population, nMx=nMx, rates=rates, moves=moves[:, 0])
    require_non_negative(population=population)
    require_death_rates(nMx.T)
    require_fertility_rates(rates)
    refuse(
        "moves",
        moves.reshape(len(moves), -1),
        moves.reshape(len(moves), -1) > 1,
        "migration.per_head",
    )
    if len(population) < 4:
        raise InputError(t("mortality.few_ages"))
    if not nMx[-1].all():
        raise InputError(t("mortality.open_rate", age=5 * (len(nMx) - 1), rate=0))

    exits = np.eye(nMx.shape[1]) * (nMx + moves.sum(axis=2))[:, None] - moves.transpose(0, 2, 1)
    lived = np.array([*map(_years_lived, exits[:-1]), np.linalg.inv(exits[-1])])
    reaching = np.eye(nMx.shape[1]) - exits[:-1] @ lived[:-1]
    onward = lived[1:] @ reaching
    lived[-2] += onward[-1]  # the two oldest groups survive together, as in Table 21.6
    survival = onward @ np.linalg.inv(lived[:-1])
    for _ in range(periods):
        cohorts = np.vstack([population[:-2], population[-2:].sum(axis=0)])
        older = np.einsum("xji,xi->xj", survival, cohorts)
        births = 2.5 * ((rates * population).sum(axis=0) + (rates[1:] * older).sum(axis=0))
        population = np.vstack([lived[0] @ births / 5, older])
    return population


def _years_lived(exits: Floats) -> Floats:
    """The years spent in each region, within a group, by someone who enters it in each."""
    from scipy.linalg import expm

    size = len(exits)
    if 2.5 * exits.max() < 1:
        return np.asarray(5 * np.linalg.inv(np.eye(size) + 2.5 * exits), float)
    # The linear rule would lose more people than there are. This block is ∫exp(−exits·u)du.
    blocks = np.block([[-exits, np.eye(size)], [np.zeros((size, 2 * size))]])
    return np.asarray(expm(5 * blocks)[:size, size:], float)
