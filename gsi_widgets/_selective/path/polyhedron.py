"""The paper's conditioning: the whole path up to the last step that a rule looked at."""

from collections.abc import Sequence

from ..._cancel import checkpoint
from .algorithm import DualPath
from .events import END, BoundaryEvent, best_hit, best_leave
from .line import LoadedLine
from .penalties.base import Block, Duals
from .rules import PathChoice
from .window import Window


def path_limits(
    path: DualPath, choices: Sequence[PathChoice], line: LoadedLine
) -> tuple[float, float]:
    """Return the offsets between which the line stays in the polyhedron of section 3.

    The polyhedron's matrix is never formed. Knots only fall, so each block is compared
    with just one event: that of the last step which it lived through.
    """
    solver = line.solver()
    window = Window(solver)
    seen = max(choice.stop.seen for choice in choices)
    steps = path.steps[:seen]

    last = None
    for step in steps:
        event = _hold(window, line, step.block, step.event, None, step.block is path.root)
        if last is not None:
            window.keep_order(last, event)
        last = event

    if seen > len(steps):
        waiting, last = path.blocks(len(steps)), END
    else:
        waiting = [
            block for block in path.blocks(seen - 1) if seen and block is not steps[-1].block
        ]
    for block in waiting:
        _hold(window, line, block, path.events[block], last, False)

    for choice in choices:
        window.keep_verdicts(solver, path, choice.stop.comparisons, line.score_noise)
    return window.low, window.high


def _hold(
    window: Window,
    line: LoadedLine,
    block: Block,
    own: BoundaryEvent,
    rival: BoundaryEvent | None,
    first: bool,
) -> BoundaryEvent:
    """Apply a block's constraints, and return the event that it was compared with.

    That is `rival` if another block took the step, and else its own, now with a slope.
    """
    checkpoint()
    if block.ignores(line.direction):
        if rival is not None:
            window.keep_order(rival, own)
        return rival or own
    outline = block.outline(line.y, line.direction, own.row)
    duals = outline.samples if outline else block.solve((line.y, line.direction))
    winner = rival or _with_slope(own, duals)

    def hold_rows(duals: Duals) -> None:
        window.keep_hits_behind(duals, winner)
        if not first:
            window.keep_signs(duals.a[0], duals.a[1])

    hold_rows(duals)
    if outline:
        # The samples have narrowed the window so far that few chunks could narrow it more.
        hold_rows(outline.solve(window.doubts(outline.corners, winner, signs=not first)))
    window.keep_leaves_behind(duals, winner)
    if len(duals.leavers):
        # The paper also fixes which rows could leave, and the best of the losing kind.
        window.keep_signs(duals.c[0], duals.c[1])
        if winner.sign == 0:
            window.keep_hits_behind(duals, best_hit(duals, 0.0, window.tolerance))
        else:
            window.keep_leaves_behind(duals, best_leave(duals, 0.0, window.tolerance))
    return winner


def _with_slope(event: BoundaryEvent, duals: Duals) -> BoundaryEvent:
    if event.sign == 0:
        index = int(duals.leavers.searchsorted(event.row))
        return event._replace(slope=float(duals.c[1][index] / duals.d[index]))
    own = duals.find(event.row)
    return event._replace(slope=float(duals.a[1][own] / (event.sign + duals.b[own])))
