"""An evolutionary search that screens thousands of lattices with the surrogate, and scores none.

Members are ranked by their gap: the q that each lacks to be the best layout. Genes are points of
the family's box, with its spacings on a logarithmic scale. The method is wavefarm's own, and
`python -m benchmarks.search yeu frontier` holds its constants.
"""

from dataclasses import dataclass, fields

import numpy as np
from numpy.typing import NDArray
from scipy.spatial.distance import cdist

from wavefarm.model.value import Reals
from wavefarm.optimiser.algorithms.interface import SearchRun
from wavefarm.optimiser.problem.lattice import Counts
from wavefarm.optimiser.surrogate.forecast import Outlook
from wavefarm.optimiser.surrogate.q_correction import QCorrection, features_of

Indices = NDArray[np.intp]

NEARBY_COUNTS = 3
"""The trade-off is searched for this many counts on either side of the best."""

_BREEDERS = 160  # members that survive a generation, besides the best of each count
# Only the best of each count survives in a cell of this width.
_NICHE_WIDTH = 0.06
# A mutation may follow the way from one of this many nearest members, within this distance.
_RELATIVES, _KIN_DISTANCE = 4, 0.2
# A count with this much more gap has half as many breeders; with the next, it still looks hopeful.
_HALVING_GAP, _HOPEFUL_GAP = 0.012, 0.03
# On average. It bounds the time that a generation of large farms spends in the pair table.
_MAX_PAIRS_PER_CHILD = 2000


@dataclass(frozen=True)
class Members:
    genes: Reals  # (P, dimensions)
    counts: Counts  # (P,) with the existing devices
    estimates: Reals  # (P,) q by the pair table
    terms: Reals  # (P, T) for the forecast
    q_factors: Reals  # (P,) the estimates, corrected

    def __len__(self) -> int:
        return len(self.counts)

    def __getitem__(self, which: NDArray | slice) -> "Members":
        return Members(*(getattr(self, field.name)[which] for field in fields(self)))

    def __add__(self, other: "Members") -> "Members":
        both = [(getattr(self, field.name), getattr(other, field.name)) for field in fields(self)]
        return Members(*map(np.concatenate, both))

    @property
    def features(self) -> Reals:
        return features_of(self.genes, self.counts, self.estimates)

    @property
    def fingerprints(self) -> NDArray[np.complex128]:
        """Equal for members that are one layout under different genes."""
        return self.estimates.round(12) + self.counts + 1j * self.terms.sum(axis=1)

    @property
    def niches(self) -> Counts:
        """A number shared by members of one count in one small cell of the box."""
        cells = (self.genes / _NICHE_WIDTH).astype(np.int64)
        return np.column_stack([cells, self.counts]) @ 64 ** np.arange(cells.shape[1] + 1)


def ranks_within(groups: Counts) -> Indices:
    """How many earlier entries share each entry's group."""
    order = np.argsort(groups, kind="stable")
    ranks = np.empty(len(groups), dtype=np.intp)
    ranks[order] = np.arange(len(groups)) - np.searchsorted(groups[order], groups[order])
    return ranks


class LatticeEvolution:
    """`members` are in order of their gaps. A generation has `brood` children."""

    def __init__(self, run: SearchRun, brood: int) -> None:
        self._brood, self._breeders = brood, np.zeros(0, dtype=np.intp)
        self._family, self._archive, self._problem = run.family, run.archive, run.archive.problem
        self._table, self._forecast, self._rng = run.table, run.forecast, run.rng
        self._log_ratios = np.log(np.maximum([side.ratio for side in run.family.sides], 1 + 1e-9))
        self._correction = QCorrection()
        self._has_learnt = False
        self.members = self._estimated(np.zeros((0, len(self._log_ratios))), 1, 1)
        self._gaps = np.zeros(0)

    def boxes(self, genes: Reals) -> Reals:
        return np.expm1(genes * self._log_ratios) / np.expm1(self._log_ratios)

    def adopt(self, boxes: Reals) -> None:
        genes = np.log1p(boxes * np.expm1(self._log_ratios)) / self._log_ratios
        self._rank(self.members + self._estimated(genes, 1, self._problem.max_count))

    def random_members(self, count: int) -> Members:
        """About so many, with enough devices, which have not joined the population."""
        genes = self._rng.random((8 * count, len(self._log_ratios)))
        return self._estimated(genes, self._problem.min_count, self._problem.max_count)[:count]

    def breed(self, random_share: float) -> None:
        """One generation: count all, estimate those that could matter, and keep the best."""
        fresh = self._brood if len(self.members) == 0 else int(random_share * self._brood)
        genes = self._rng.uniform(-0.03, 1.03, (fresh, len(self._log_ratios)))
        if fresh < self._brood:
            genes = self._rng.permutation(np.vstack([genes, self._mutants(self._brood - fresh)]))
        self._rank(self.members + self._estimated(genes.clip(0, 1), *self._counts_worth_a_look()))

    def learn(self, scored: Members, q_factors: Reals) -> None:
        """Take in true scores. Members whose trials failed, with NaN for q, are forgotten."""
        failed = np.isnan(q_factors)
        self._correction.learn(scored[~failed].features, q_factors[~failed])
        self._has_learnt = True
        kept = self.members[~np.isin(self.members.fingerprints, scored.fingerprints[failed])]
        self._rank(self._members(kept.genes, kept.counts, kept.estimates, kept.terms))

    def outlook(self, members: Members) -> Outlook:
        return self._forecast.outlook(members.counts, members.q_factors, members.terms)

    def deviations(self) -> Reals:
        """Of each member's gap."""
        members = self.members
        of_q = members.q_factors * self._correction.deviations(members.features)
        learnt = self._forecast.deviations(members.counts, members.q_factors, members.terms)
        return np.hypot(of_q, learnt)

    def champions(self) -> Indices:
        """The best member of each count, the counts nearest to the best one's first."""
        best = np.flatnonzero(ranks_within(self.members.counts) == 0)
        distances = np.abs(self.members.counts[best] - self.members.counts[:1])
        return best[np.argsort(distances, kind="stable")]

    def _members(self, genes: Reals, counts: Counts, estimates: Reals, terms: Reals) -> Members:
        q_factors = self._correction.q_factors(features_of(genes, counts, estimates))
        return Members(genes, counts, estimates, terms, q_factors)

    def _counts_worth_a_look(self) -> tuple[int, int]:
        """Those near the hopeful counts, and fewer that would give as much power at the best q."""
        members, min_count = self.members, self._problem.min_count
        if len(members) == 0:
            return 1, len(self._table.existing) + max(32, min_count)
        hopeful = members.counts[self._gaps <= self._gaps[0] + _HOPEFUL_GAP]
        could_win = members.counts[0] * members.q_factors[0] / members.q_factors.max()
        lowest = min(could_win, hopeful.min()) - NEARBY_COUNTS
        highest = max(1.3 * hopeful.max() + NEARBY_COUNTS, min_count)
        return max(int(lowest), min(min_count, members.counts.max()), 1), int(highest)

    def _estimated(self, genes: Reals, min_count: int, max_count: int) -> Members:
        boxes, existing = self.boxes(genes), len(self._table.existing)
        counts = self._family.count(boxes) + existing
        # A family may have no sparse layouts at all.
        max_count = max(max_count, counts[counts >= min_count].min(initial=self._problem.max_count))
        chosen = np.flatnonzero((counts >= min_count) & (counts <= max_count))
        pairs = np.cumsum(counts[chosen] ** 2 / 2)
        chosen = chosen[: max(16, np.searchsorted(pairs, _MAX_PAIRS_PER_CHILD * self._brood))]
        layouts = self._family.place(boxes[chosen])
        estimates, terms = self._table.estimate(layouts), self._forecast.terms(layouts)
        return self._members(genes[chosen], layouts.counts + existing, estimates, terms)

    def _mutants(self, count: int) -> Reals:
        rng, genes, counts = self._rng, self.members.genes, self.members.counts
        parents = rng.choice(self._breeders, count)
        parents[: count // 5] = rng.choice(self.champions()[: 2 * NEARBY_COUNTS + 1], count // 5)
        # Steps of every size, in some directions only: optima lie on faces and narrow ridges.
        sizes = 10 ** rng.triangular(-3.4, -1.6, -1, (count, 1))
        steps = sizes * rng.standard_normal(genes[parents].shape)
        steps *= rng.random(steps.shape) < 0.7
        # The way from a near relative with the same count points along the ridge that both are on.
        apart = cdist(genes, genes) + _KIN_DISTANCE * (counts[:, None] != counts)
        relatives = np.argsort(apart, axis=1, kind="stable")[:, : _RELATIVES + 1]
        relative = relatives[parents, rng.integers(relatives.shape[1], size=count)]
        follows = (relative != parents) & (apart[parents, relative] < _KIN_DISTANCE)
        follows &= rng.random(count) < 0.5
        along = (genes[parents] - genes[relative]) * rng.uniform(-0.5, 2, (count, 1))
        steps[follows] = (0.1 * steps + along)[follows]
        return genes[parents] + steps

    def _rank(self, members: Members) -> None:
        if len(members) == 0:
            self.members = members
            return
        members = members[np.unique(members.fingerprints, return_index=True)[1]]
        outlook, safest = self.outlook(members), self._archive.safest
        to_beat = outlook.best_merit()
        # Before the estimates are corrected, a true score is no fair rival to them.
        if self._has_learnt and safest is not None:
            to_beat = max(to_beat, safest.assessment.cautious_merit)
        gaps, by_merit = outlook.gaps(to_beat), outlook.best_first()
        order = by_merit[np.argsort(gaps[by_merit], kind="stable")]
        order = order[ranks_within(members.niches[order]) == 0]
        members, gaps = members[order], gaps[order]
        # The counts take turns, so that a broad plateau at one cannot crowd out the rest.
        ranks = ranks_within(members.counts)
        turns = np.log2(ranks + 1) + (gaps - gaps[:1]) / _HALVING_GAP
        breeds = np.argsort(np.argsort(turns, kind="stable")) < _BREEDERS
        keep = breeds | (ranks == 0)
        self.members, self._gaps = members[keep], gaps[keep]
        self._breeders = np.flatnonzero(breeds[keep])
