"""The paper, taken literally: a pseudo-inverse at every step, and the polyhedron's matrix.

It shares no code with the package, and is far too slow for anything but checking it.
"""

import math
from dataclasses import dataclass

import mpmath
import numpy as np

ZERO = 1e-9


def differences(n, order=0, x=None):
    D = np.diff(np.eye(n), axis=0)
    x = np.arange(n) if x is None else np.asarray(x)
    for k in range(1, order + 1):
        D = np.diff(D * (k / (x[k:] - x[:-k]))[:, None], axis=0)
    return D


def incidence(n, edges, weights=None):
    D = np.zeros((len(edges), n))
    for row, (i, j) in enumerate(edges):
        D[row, i], D[row, j] = -1, 1
    return D if weights is None else D * np.asarray(weights)[:, None]


def with_sparsity(D, sparsity):
    return np.vstack([D, sparsity * np.eye(D.shape[1])]) if sparsity else D


def varying_design(X):
    n, columns = X.shape
    return np.kron(np.eye(columns), differences(n)), np.hstack([np.diag(x) for x in X.T])


def pinv(A):
    return np.linalg.pinv(A, rcond=1e-11)


def null_projector(D, boundary):
    rest = np.delete(D, list(boundary), axis=0)
    return np.eye(D.shape[1]) - pinv(rest) @ rest


@dataclass
class Run:
    """A rule's outcome, and the polyhedron ``gamma @ y >= floor`` that keeps it."""

    step: int
    model: dict
    knots: list
    actions: list
    gamma: np.ndarray
    floor: np.ndarray

    def limits(self, y, direction):
        """The t between which ``y + t * direction`` stays in the polyhedron."""
        slack, rate = np.maximum(self.gamma @ y - self.floor, 0), self.gamma @ direction
        tiny = ZERO * np.abs(direction).max()
        up, down = rate > tiny, rate < -tiny
        return (
            (-slack[up] / rate[up]).max(initial=-np.inf),
            (-slack[down] / rate[down]).min(initial=np.inf),
        )


class Dense:
    """The generalized lasso. Only the first `structural` rows of D can be in a model."""

    def __init__(self, D, X=None, ridge=0.0, structural=None):
        self.D, self.X = D, X
        self.structural = len(D) if structural is None else structural
        self.reduced, self.lift = D, None
        if X is not None:
            factor = np.linalg.cholesky(X.T @ X + 2 * ridge * np.eye(X.shape[1]))
            self.reduced, self.lift = np.linalg.solve(factor, D.T).T, np.linalg.solve(factor, X.T)

    def steps(self, y):
        """Yield each step's knot, action, boundary, and new rows of the polyhedron."""
        D, signs = self.reduced, {}
        w = y if self.lift is None else self.lift @ y
        while True:
            on = sorted(signs)
            off = [row for row in range(len(D)) if row not in signs]
            s = np.array([signs[row] for row in on], dtype=float)
            A = pinv(D[off].T)
            r = np.where(A @ w < -ZERO, -1, 1)
            speed = 1 + r * (A @ (D[on].T @ s))
            can_hit = np.flatnonzero(speed > ZERO)
            hits = (r[:, None] * A)[can_hit] / speed[can_hit, None]
            C = s[:, None] * (D[on] - D[on] @ D[off].T @ A)
            d = C @ (D[on].T @ s)
            falling = d < -ZERO * (D[on] ** 2).sum(axis=1)
            negative = C @ w < -ZERO
            can_leave = np.flatnonzero(falling & negative)
            leaves = C[can_leave] / d[can_leave, None]

            rows = [r[:, None] * A, -C[falling & negative], C[falling & ~negative]] if on else []
            best = []
            for times in (hits, leaves):
                index = (
                    int(np.argmax(times @ w >= (times @ w).max() - ZERO)) if len(times) else None
                )
                best.append((index, np.zeros(len(w)) if index is None else times[index]))
                rows.append(best[-1][1] - times)
            (hit, hit_row), (leave, leave_row) = best
            if not on:
                rows.append(hit_row + hits)
            if max(hit_row @ w, leave_row @ w) < ZERO:
                return
            if leave_row @ w > hit_row @ w + ZERO:
                action, winner, loser = (on[can_leave[leave]], 0), leave_row, hit_row
                del signs[action[0]]
            else:
                action, winner, loser = (off[can_hit[hit]], r[can_hit[hit]]), hit_row, leave_row
                signs[action[0]] = int(action[1])
            gamma = np.vstack([*rows, winner - loser])
            yield winner @ w, action, dict(signs), gamma if self.lift is None else gamma @ self.lift

    def run(self, y, rule, count, sigma=1.0):
        """Run ``"steps"`` for `count` steps, or a criterion until `count` rises."""
        n = len(y)
        penalty = {
            "steps": None,
            "aic": lambda d: 2 * d,
            "bic": lambda d: d * math.log(n),
            "ebic": lambda d: d * math.log(n) + math.log(math.comb(n, min(d, n))),
        }[rule]
        knots, actions, boundaries = [], [], [{}]
        gammas, floors = [np.empty((0, n))], [np.empty(0)]
        chosen, rises = 0, 0
        before = self._fit_space({}) if penalty else None
        for knot, action, boundary, gamma in self.steps(y) if count else ():
            knots.append(knot)
            actions.append(action)
            boundaries.append(boundary)
            gammas.append(gamma)
            floors.append(np.zeros(len(gamma)))
            if not penalty:
                chosen = len(knots)
                if chosen == count:
                    break
                continue
            after = self._fit_space(boundary)
            if after[0] == before[0]:
                continue
            # The one departure from the paper: such a split is undone at the same knot.
            if after[0] > before[0] and self._contradictory(boundary):
                continue
            (small, low), (large, high) = sorted([before, after], key=lambda space: space[0])
            price = sigma**2 * (penalty(large) - penalty(small))
            gap = high - low
            a = gap[gap.diagonal().argmax()] / math.sqrt(max(gap.diagonal().max(), ZERO))
            if price > 0:
                inside = (a @ y) ** 2 < price
                gammas.append(np.array([a, -a] if inside else [np.sign(a @ y) * a]))
                floors.append(math.sqrt(price) * np.array([-1, -1] if inside else [1]))
            if (after[0] - before[0]) * (price - (a @ y) ** 2) > 0:
                rises += 1
            else:
                chosen, rises = len(knots), 0
            before = after
            if rises == count:
                break
        P = null_projector(self.D, boundaries[chosen])
        model = {
            row: sign
            for row, sign in sorted(boundaries[chosen].items())
            if row < self.structural and np.abs(self.D[row] @ P).max() > ZERO
        }
        return Run(chosen, model, knots, actions, np.vstack(gammas), np.concatenate(floors))

    def segment_contrast(self, model, row):
        P = null_projector(self.D[: self.structural], model)
        v = model[row] * P @ self.D[row]
        return v if self.X is None else pinv(self.X @ P).T @ v

    def walk(self, y, direction, rules, sigma=1.0, horizon=40.0):
        """The t between which every ``(rule, count)`` keeps its model, or ±inf past `horizon`."""
        models = [self.run(y, *rule, sigma).model for rule in rules]
        ends = []
        for way in (-1, 1):
            reached = probe = 0.0
            while reached < horizon:
                moved = y + way * probe * direction
                runs = [self.run(moved, *rule, sigma) for rule in rules]
                if [run.model for run in runs] != models:
                    break
                reached = probe + min(run.limits(moved, way * direction)[1] for run in runs)
                probe = reached + 1e-6
            ends.append(way * (reached if reached < horizon else np.inf))
        return tuple(ends)

    def _contradictory(self, boundary):
        jumps = np.array([s * self.D[row] for row, s in boundary.items()])
        jumps = jumps @ null_projector(self.D, boundary)
        jumps /= np.maximum(np.linalg.norm(jumps, axis=1, keepdims=True), ZERO)
        return (jumps @ jumps.T).min() < -1 + ZERO

    def _fit_space(self, boundary):
        P = null_projector(self.D, boundary)
        return round(np.trace(P)), P if self.X is None else self.X @ P @ pinv(self.X @ P)


def upper_tail(z, low, high, mean=0.0):
    """P(Z > z) for a unit normal truncated to [low, high], at 80 digits."""
    with mpmath.workdps(80):
        z, low, high = (mpmath.mpf(value) - mpmath.mpf(mean) for value in (z, low, high))

        def mass(a, b):
            a, b = (-b, -a) if b < 0 else (a, b)
            return mpmath.erfc(a / mpmath.sqrt(2)) - mpmath.erfc(b / mpmath.sqrt(2))

        return float(mass(z, high) / mass(low, high))
