"""How accurate trend filtering is at the largest size allowed for each order.

The path is compared with exact integer arithmetic. P-values are compared with those of the
reversed series, which are equal in theory but are reached through other rounding errors.
"""

import numpy as np

import gsi_widgets as gsi
from gsi_widgets._selective.path.setup import path_of
from gsi_widgets._tolerances import MOST_POINTS
from tests.exact_trend import next_step

from .speed.measure import print_table

_STEPS, _SIGMA = 40, 1e6  # Data this large lose nothing by being rounded to integers.


def errors(order: int, n: int, amplitude: float) -> tuple[int, float, float]:
    """Return the wrong steps among five, and the relative errors of knots and of log p."""
    noise = np.random.default_rng(0).normal(size=n)
    y = np.round(_SIGMA * (noise + amplitude * np.sin(np.linspace(0, 9, n))))
    problem = gsi.trend_filter(y, order)
    path, wrong, knot_error = problem.path(_STEPS), 0, 0.0
    for step in np.linspace(0, _STEPS - 1, 5).astype(int):
        knot, *action = next_step(y, order, path_of(problem._sample).boundary(step))
        wrong += path.actions[step] != tuple(action)
        knot_error = max(knot_error, abs(path.knots[step] / knot - 1))
    logs = []
    for each, end in ((problem, 0), (gsi.trend_filter(y[::-1], order), -1)):
        selection = each.select(gsi.Steps(_STEPS), _SIGMA)
        logs.append(np.log(selection.test(selection.changepoints[end], condition_on="path").pvalue))
    return wrong, knot_error, abs(logs[0] - logs[1]) / max(1.0, -logs[0])


def main() -> None:
    """Print the worst errors over pure noise, a weak wave and a strong one."""
    rows = []
    for order, n in MOST_POINTS.items():
        wrong, knots, pvalues = zip(*(errors(order, n, size) for size in (0, 1, 30)), strict=True)
        rows.append(
            (
                str(order),
                f"{n:,}",
                f"{sum(wrong)} of 15",
                f"{max(knots):.0e}",
                f"{max(pvalues):.0e}",
            )
        )
    print_table(("Order", "Most points", "Wrong steps", "Error of knots", "Error of log p"), rows)


if __name__ == "__main__":
    main()
