"""Take the pictures of the explorer that the README and the guide show."""

import tempfile
from pathlib import Path

from tests.browser import harness

_ROOT = Path(__file__).resolve().parents[1]
_PICTURES = {
    "open": ("07_your_own_data", [1]),
    "explorer": ("01_changepoints", [0]),
    "graph": ("02_graphs", [0, 1]),
}
_TABLE = f"""import sys; sys.path.append({str(_ROOT)!r})
import gsi_widgets as gsi, tests.table_cases
gsi.explore(gsi.detect(tests.table_cases.shop(), progress=False))"""


def main() -> None:
    """Click in a real JupyterLab, and save each explorer."""
    with (
        tempfile.TemporaryDirectory() as folder,
        harness.chromium() as browser,
        harness.jupyterlab(Path(folder), _ROOT / "notebooks") as lab,
    ):
        for name, (notebook, markers) in _PICTURES.items():
            page = harness.new_page(browser)
            lab.run(page, f"{notebook}.ipynb")
            explorer = page.locator(".gsi").first
            for marker in markers:
                explorer.locator(".object_grp .dot").nth(marker).click()
            harness.read_pvalue(explorer)
            page.mouse.move(0, 0)
            page.wait_for_timeout(1000)  # for the tooltip to fade
            explorer.screenshot(path=_ROOT / f"docs/images/{name}.png")
        page = harness.new_page(browser)
        lab.run_code(page, _TABLE)
        page.locator(".gsi .gsi-overview").first.wait_for()
        page.locator(".gsi").first.screenshot(path=_ROOT / "docs/images/overview.png")


if __name__ == "__main__":
    main()
