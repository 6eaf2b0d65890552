"""Failures found at the same inspection, whatever their causes, share one quadrature."""

from collections.abc import Hashable, Sequence

import numpy as np

from altcore.data.table import NO_CAUSE
from altcore.life.exposure import Ramps
from altcore.life.observations import RowBlock, history_of
from altcore.life.predictors import Predictors

_MOST_ROWS = 2000  # of a pooled block, whose quadrature is held in memory at once


def pooled(blocks: Sequence[RowBlock], predictors: Predictors) -> list[RowBlock]:
    """Blocks with the same log-likelihood as these, and no more rows."""
    model, found = predictors.model, []
    alike: dict[Hashable, list[RowBlock]] = {}
    for block in blocks:
        integrated = model.structure.quadrature_nodes(block, len(model.lifetimes)) > 1
        if integrated and block.log_entry is None:
            history = "ramp" if isinstance(block.history, Ramps) else block.history
            alike.setdefault((block.seen, history), []).append(block)
        else:
            found.append(block)
    for group in alike.values():
        found += _pool(group, predictors)
    return found


def _pool(blocks: list[RowBlock], predictors: Predictors) -> list[RowBlock]:
    sets, cells = blocks[0].weight.shape[1], []
    for b in blocks:
        interval = b.level[:, None], b.log_lower[0], b.log_upper[0]
        columns = np.broadcast_arrays(*interval, b.detail + NO_CAUSE, np.arange(sets), b.weight)
        cells.append([column[b.weight > 0] for column in columns])
    level, lower, upper, cause, own_set, weight = map(np.concatenate, zip(*cells, strict=True))
    order = np.lexsort((upper, lower, level))
    intervals = np.stack([level, lower, upper])[:, order]
    is_new = np.append(True, (intervals[:, 1:] != intervals[:, :-1]).any(axis=0))
    rows = int(is_new.sum())
    if not len(order) or rows > min(sum(len(b.level) for b in blocks), _MOST_ROWS):
        return blocks
    units = np.zeros((len(predictors.model.lifetimes), rows, sets))
    np.add.at(units, (cause[order], is_new.cumsum() - 1, own_set[order]), weight[order])
    first, total = order[is_new], units.sum(axis=0)
    history = blocks[0].history and history_of(predictors.levels, level[first, None])
    return [
        RowBlock(
            blocks[0].seen,
            blocks[0].detail,
            level[first],
            history,
            lower[None, first, None],
            upper[None, first, None],
            total,
            cause_fractions=units / np.where(total > 0, total, 1.0),
        )
    ]
