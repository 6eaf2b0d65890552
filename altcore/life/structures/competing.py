"""Several causes, of which only the first is seen.

Meeker and Escobar (1998); with a copula, Zheng and Klein (1995).
"""

from collections.abc import Collection, Iterable

import numpy as np

from altcore.arrays import Array
from altcore.data.table import NO_CAUSE
from altcore.inference.functions import log_sum, log_sum_over_nodes
from altcore.inference.jet import Number, where
from altcore.inference.numerics import along_nodes, solve_increasing
from altcore.inference.quantities import UNIT
from altcore.life.observations import RowBlock, Seen
from altcore.life.structures.base import Structure
from altcore.life.structures.panels import (
    LADDER,
    Nodes,
    cycle_averaged,
    nodes_over,
    quantiles,
    rough_until,
)

# For each panel. A likelihood needs more digits than a share that is only reported.
_INTERVAL_NODES, _LIFELONG_NODES = 5, 4
_NEVER = 1e5  # in log time


class Competing(Structure):
    name, label = "competing", "Competing causes"
    description = "Each unit fails of whichever cause comes first. Each cause has its own model."
    formula = "S(t) = C(S₁(t), S₂(t), …); a failure by cause j gives fⱼ(t) · ∂C/∂uⱼ"
    takes_copula = True
    models_causes = True
    report_topic = "causes"
    member_noun = "cause"

    @classmethod
    def member_names(cls, causes: Collection[str]) -> tuple[str, ...]:
        return tuple(causes)

    @staticmethod
    def ended_lifetimes(block: RowBlock) -> list[tuple[int, int]]:
        cause = block.detail + NO_CAUSE
        return [(cause, 0)] if block.failed_columns and cause != NO_CAUSE else []

    @staticmethod
    def observed(times: Array) -> tuple[Array, Array]:
        return times.min(axis=0)[None], times.argmin(axis=0)

    @staticmethod
    def quadrature_nodes(block: RowBlock, lifetimes: int) -> int:
        shared_out = block.detail and block.seen[0] in (Seen.BETWEEN, Seen.BEFORE)
        return 16 * lifetimes if shared_out else 1

    @staticmethod
    def detail(lower: Array, cause: Array) -> Array | int:
        return cause - NO_CAUSE

    def log_likelihood(self, block: RowBlock) -> Number:
        cause, every = block.detail + NO_CAUSE, list(range(len(self.margins)))
        if block.seen[0] is Seen.SURVIVED:
            return self.log_survival(block.log_lower[0], UNIT)
        if block.seen[0] is Seen.FAILED:
            if cause == NO_CAUSE:
                return log_sum(*self.log_cause_densities(block.log_lower[0], every))
            return self.log_cause_densities(block.log_lower[0], [cause])[0]
        if cause == NO_CAUSE:
            return self._log_interval(block)
        # The interval's chance is exact; quadrature only shares it out among the causes.
        shares = self.log_interval_shares(block.log_lower[0], block.log_upper[0])
        if block.cause_fractions is None:
            return self._log_interval(block) + shares[cause]
        pairs = zip(shares, block.cause_fractions, strict=True)
        terms = (where(fraction > 0, share, 0.0) * fraction for share, fraction in pairs)
        return sum(terms, self._log_interval(block))

    def draw_after(
        self, entry: Array, size: tuple[int, int], rng: np.random.Generator, guess: float
    ) -> Array:
        """The time of the first failure, and then its cause. The others never come."""
        hazard = self.hazard_by(entry) + rng.standard_exponential(size)
        log_time = solve_increasing(
            lambda t: np.log(-self.log_survival(t, UNIT) / hazard),
            self.rough_log_time(hazard, UNIT, guess),
        )
        causes = list(self.members_of(UNIT))
        densities = np.nan_to_num(self.log_cause_densities(log_time, causes), nan=-np.inf)
        # With Gumbel noise added, each is the largest in proportion to its density.
        cause = (densities + rng.gumbel(size=densities.shape)).argmax(axis=0)
        return np.stack([np.where(cause == j, log_time, np.inf) for j in causes])

    def log_interval_shares(self, log_lower: Array, log_upper: Array) -> list[Number]:
        """Each cause's share of the failures between these times."""
        plain, guess, ladders = self.plain(), float(log_upper.max()), []
        for margin in plain.margins:
            before, after = -margin.at(np.stack([log_lower, log_upper])).log_survival()
            top = np.clip(after, 1e-280, np.nan_to_num(before) + LADDER[-1])
            # The ladder moves down for an early interval, and up for a late one.
            shift = np.minimum(2 * top, np.maximum(top / LADDER[-1], 1))
            hazards = along_nodes(LADDER, top) * shift
            ladder = np.where(hazards < after, margin.log_time(hazards, guess), log_upper)
            ladders.append(np.clip(ladder, log_lower, log_upper))
        edges = _until_first_ends(np.stack(np.broadcast_arrays(*ladders)))
        return self._log_shares(nodes_over(plain, edges, _INTERVAL_NODES, log_lower, log_upper))

    def log_lifelong_shares(self, guess: float) -> list[Number]:
        plain = self.plain()
        ladders = quantiles(plain, LADDER[:, None], self.members_of(UNIT), guess)
        edges, until = _until_first_ends(ladders), rough_until(plain, ladders)
        return self._log_shares(nodes_over(plain, edges, _LIFELONG_NODES, stepwise_until=until))

    def log_cause_densities(self, log_time: Array, causes: list[int]) -> list[Number]:
        """The density of failing at this time, and of this cause."""
        ages = [margin.at(log_time) for margin in self.margins]
        own = {j: ages[j].log_density_and_survival() for j in causes}
        hazards = [-(own[j][1] if j in own else age.log_survival()) for j, age in enumerate(ages)]
        partials = self.copula.log_partials(hazards, causes, self.dependence[0])
        return [own[j][0] + partial for j, partial in zip(causes, partials, strict=True)]

    def _log_shares(self, stretches: Iterable[Nodes]) -> list[Number]:
        by_stretch = [self._log_chances(nodes) for nodes in stretches]
        totals = [log_sum(*own) for own in zip(*by_stretch, strict=True)]
        whole = log_sum(*totals)
        return [total - whole for total in totals]

    def _log_chances(self, nodes: Nodes) -> list[Number]:
        """Of failing of each cause, in the stretch of time that these nodes cover."""
        times, causes = nodes.log_time, list(self.members_of(UNIT))
        if nodes.averaged:
            densities = [
                cycle_averaged(self, times, j).log_cause_densities(times, [j])[0] for j in causes
            ]
        else:
            densities = self.log_cause_densities(times, causes)
        return [log_sum_over_nodes(density + nodes.log_weight) for density in densities]


def _until_first_ends(ladders: Array) -> Array:
    """The edges of all causes together. No unit outlasts the last quantile of any one."""
    # A stress that stops doing harm leaves the later quantiles infinite.
    return np.minimum(np.concatenate(ladders), np.minimum(ladders[:, -1].min(axis=0), _NEVER))
