"""The table of the glioblastoma copy numbers (section 5.6). The data are never plotted."""

from pathlib import Path

import numpy as np
import pandas as pd

import gsi_widgets as gsi

from .report import Report, Table
from .simulation import Floats, Record, Study, nearest, pvalues
from .splitting import cross_validated_step, halves, split_pvalues

PROBES, SIGMA = 990, 0.46
PAPER_PLAIN = {
    **{81: "0.00", 96: "0.00", 123: "0.00", 133: "0.00", 187: "0.77"},
    **{201: "0.10", 204: "0.47", 250: "0.90", 731: "0.42", 737: "0.58"},
}
PAPER_SPARSE = {81: "0.22", 85: "0.12", 89: "0.89", 96: "0.88", 123: "0.00", 133: "0.13"}
PAPER_SPLIT, PAPER_SPLIT_STEP = (80, 96, 122, 132), 18
SKIPPED = (
    "The CGH table was skipped. To run it, name a CSV file with a log_ratio column: "
    "`python -m benchmarks.paper --cgh FILE`, or `make paper CGH=FILE`."
)


def read(file: Path) -> Floats:
    """Read the log ratios from a CSV file."""
    wanted = f"{file} must be a CSV file with {PROBES} numbers in a column named log_ratio"
    try:
        ratios: Floats = pd.read_csv(file)["log_ratio"].to_numpy(float)
    except (KeyError, ValueError) as error:
        raise ValueError(f"{wanted}.") from error
    if len(ratios) != PROBES or not np.isfinite(ratios).all():
        raise ValueError(f"{wanted}; it has {np.isfinite(ratios).sum()} in {len(ratios)} rows.")
    return ratios


def run(study: Study) -> Report:
    """Test the plain and the sparse model, and split the sample."""
    if (y := study.cgh) is None:
        return Report({}, notes=[SKIPPED])
    plain = gsi.fused_lasso(y).select(gsi.BIC(rises=2), sigma=SIGMA)
    sparse = gsi.fused_lasso(y, sparsity=1).select(gsi.BIC(rises=1), sigma=SIGMA)
    tables = {
        "plain": _table(f"Fused lasso: step {plain.step} (paper: 10)", plain, PAPER_PLAIN),
        "sparse": _table(f"Sparsity 1: step {sparse.step} (paper: 28)", sparse, PAPER_SPARSE),
        "splitting": _splitting(y),
    }
    survivors = sparse.summary(declutter=2, condition_on="path", progress=False)["location"]
    for row in tables["sparse"].rows:
        if row["Location"] in survivors.tolist():
            row |= pvalues(sparse, row["Location"], "Decluttered, ", declutter=2)
        else:
            row |= {"Decluttered, path": "merged", "Decluttered, model": "merged"}
    sigma = gsi.fused_lasso(y).select(sigma="cv").sigma
    return Report(tables, notes=[f"Cross-validation gives a sigma of {sigma:.3f} (paper: 0.46)."])


def _table(title: str, selection: gsi.Selection, paper: dict[int, str]) -> Table:
    rows = [
        {"Location": location, "Paper": paper.get(location, ""), **pvalues(selection, location)}
        for location in selection.changepoints
    ]
    return Table(title, rows)


def _splitting(y: Floats) -> Table:
    table = Table("Sample splitting: the nearest location, and its p-value (paper: all 0.00)")
    for first in (0, 1):
        validated = cross_validated_step(halves(y, first)[0])
        for step, source in ((validated, "cross-validated"), (PAPER_SPLIT_STEP, "the paper's")):
            found = split_pvalues(y, SIGMA, gsi.Steps(step), first)
            row: Record = {"Fitted on": f"`y[{first}::2]`", "Steps": f"{step}, {source}"}
            for place in PAPER_SPLIT:
                location = nearest(list(found), place) if found else None
                row[f"Near {place}"] = f"{location}: {found[location]:.2g}" if location else "none"
            table.rows.append(row)
    return table
