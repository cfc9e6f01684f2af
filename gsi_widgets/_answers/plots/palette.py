"""Colours. Those of clusters stay put as the model changes."""

from collections import Counter
from hashlib import blake2b

import numpy as np

from ..._core.structures.clustering import Clustering
from ..._text import number_text
from ..._types import Floats, Ints

# From the Okabe-Ito palette, which stays distinct under colour blindness.
BLUE, ORANGE, GREEN, GREY = "#2b8fd1", "#e07b00", "#009e73", "#8a8a8a"

# Okabe-Ito, without the black and with its grey.
_CLUSTER_COLOURS = np.array(
    [
        *([86, 180, 233], [230, 159, 0], [0, 158, 115], [204, 121, 167]),
        *([240, 228, 66], [0, 114, 178], [213, 94, 0], [153, 153, 153]),
    ]
)
# Five stops of viridis.
_RAMP = np.array([[68, 1, 84], [59, 82, 139], [33, 145, 140], [94, 201, 98], [253, 231, 37]])


class ClusterPalette:
    """Gives each cluster the colour that most of its nodes had in the drawing before."""

    def __init__(self, nodes: int) -> None:
        self._slots = np.zeros(nodes, dtype=np.int8)
        self._drawn: dict[bytes, dict[int, int]] = {}

    def colours(self, found: Clustering) -> Ints:
        """Return a row of red, green and blue for each node."""
        key = blake2b(found.labels.tobytes()).digest()
        if key not in self._drawn:
            self._drawn[key] = self._assign(found)
        slots = np.zeros(len(found.hosts), dtype=np.int8)
        slots[list(self._drawn[key])] = list(self._drawn[key].values())
        self._slots = slots[found.labels]
        return np.asarray(_CLUSTER_COLOURS[self._slots])

    def _assign(self, found: Clustering) -> dict[int, int]:
        count = len(_CLUSTER_COLOURS)
        neighbours: dict[int, list[int]] = {int(host): [] for host in np.unique(found.hosts)}
        for a, b in found.signs:
            neighbours[a].append(b)
            neighbours[b].append(a)
        overlaps = np.bincount(found.labels * count + self._slots)
        slots: dict[int, int] = {}
        for index in np.argsort(-overlaps, kind="stable")[: np.count_nonzero(overlaps)].tolist():
            host, slot = divmod(index, count)
            shared = slot in slots.values() and len(neighbours) <= count
            if host not in slots and not shared and slot not in map(slots.get, neighbours[host]):
                slots[host] = slot
        for host, others in neighbours.items():
            if host not in slots:
                beside, used = Counter(map(slots.get, others)), Counter(slots.values())
                slots[host] = min((beside[slot], used[slot], slot) for slot in range(count))[2]
        return slots


def value_colours(values: Floats) -> Ints:
    """Return a row of red, green and blue for each value, from dark for low to light."""
    stops = np.linspace(values.min(), values.max(), len(_RAMP))
    return np.column_stack([np.interp(values, stops, ramp) for ramp in _RAMP.T]).astype(np.intp)


def value_legend(values: Floats) -> str:
    """Return the HTML key to `value_colours`."""
    gradient = ", ".join(css_colours(_RAMP))
    bar = (
        f"display:inline-block;width:160px;height:10px;background:linear-gradient(90deg,{gradient})"
    )
    return f'{number_text(values.min())} <span style="{bar}"></span> {number_text(values.max())}'


def css_colours(colours: Ints) -> list[str]:
    """Spell rows of red, green and blue."""
    return [f"#{red:02x}{green:02x}{blue:02x}" for red, green, blue in colours.tolist()]
