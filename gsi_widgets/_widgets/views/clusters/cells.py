"""The cells of an atlas as marks, which can be coloured, clicked and hovered over."""

from collections import Counter
from collections.abc import Callable, Sequence

import bqplot as bq
import numpy as np

from ...._answers.plots.palette import css_colours
from ...._types import Floats, Ints
from ...parts.style import name_tooltip


class CellMarks:
    """A mark's curves must be of one length, so the cells are grouped by about that."""

    def __init__(
        self,
        paths: list[Floats],
        titles: Sequence[str],
        scales: dict[str, bq.Scale],
        on_click: Callable[[int], None],
    ) -> None:
        lengths = np.array([len(path) for path in paths])
        sizes = np.ceil(np.log(lengths) / np.log(3))
        self._groups = [np.flatnonzero(sizes == size) for size in np.unique(sizes)[::-1]]
        self.marks: list[bq.Lines] = []
        names = _distinct(titles)
        for group in self._groups:
            longest = lengths[group].max()
            points = np.array(
                [paths[at][np.minimum(np.arange(longest), lengths[at] - 1)] for at in group]
            )
            mark = bq.Lines(
                x=points[..., 0].astype(np.float32),
                y=points[..., 1].astype(np.float32),
                labels=[names[at] for at in group],
                scales=scales,
                fill="inside",
                stroke_width=0,
                tooltip=name_tooltip(),
            )
            mark.on_element_click(
                lambda _, event, own=group: on_click(int(own[event["data"]["index"]]))
            )
            self.marks.append(mark)

    def paint(self, colours: Ints, opacities: Floats) -> None:
        """Give each cell a row of red, green and blue, and an opacity."""
        for mark, group in zip(self.marks, self._groups, strict=True):
            with mark.hold_sync():
                mark.fill_colors = css_colours(colours[group])
                mark.fill_opacities = opacities[group].round(2).tolist()


def _distinct(titles: Sequence[str]) -> list[str]:
    """Give a number to any namesakes, of which bqplot would draw only one."""
    seen, names = Counter[str](), []
    for title in titles:
        seen[title] += 1
        names.append(title if seen[title] == 1 else f"{title} ({seen[title]})")
    return names
