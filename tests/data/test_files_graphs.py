"""Edge lists and GraphML give the clean graph, or a message with the cause."""

import networkx as nx
import pandas as pd
import pytest

from gsi_widgets._api.constructors import graph_fused_lasso
from gsi_widgets._data.files.graph import read_graph
from gsi_widgets._data.inputs.series import READER_NOTES

EDGES = "source,target,weight\nZürich,NA,1.5\nNA,007,2\n007,7,3\n"
VALUES = "node,level\nZürich,0.5\nNA,0.25\n007,9\n7,9.5\nalone,4\n"
LEVELS = {"Zürich": 0.5, "NA": 0.25, "007": 9, "7": 9.5, "alone": 4}
LINKS = [("Zürich", "NA", 1.5), ("NA", "007", 2), ("007", "7", 3)]
BARE = "Zürich,NA\nNA,007\n007,7\n"


@pytest.fixture
def read(tmp_path):
    def read(edges=EDGES, values=VALUES, **options):
        for name, content in (("edges.csv", edges), ("values.csv", values)):
            (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return read_graph(tmp_path / "edges.csv", tmp_path / "values.csv", **options)

    return read


@pytest.fixture
def graphml(tmp_path):
    graph = nx.MultiDiGraph()
    graph.add_nodes_from((node, {"level": float(level)}) for node, level in LEVELS.items())
    graph.add_weighted_edges_from([*LINKS, ("NA", "Zürich", 1.5)], weight="strength")

    def write(**attributes):
        for name, values in attributes.items():
            nx.set_node_attributes(graph, values, name)
        nx.write_graphml(graph, tmp_path / "g.graphml")
        return tmp_path / "g.graphml"

    return write


def assert_clean(y, graph, *, weighted=False):
    assert y.to_dict() == LEVELS and list(graph) == list(LEVELS)
    assert list(graph.edges(data="weight")) == [
        (u, v, w if weighted else None) for u, v, w in LINKS
    ]


@pytest.mark.parametrize(
    "edges",
    [
        EDGES,
        BARE,
        EDGES.partition("\n")[2],
        "one,other\n" + BARE,
        "# Nodes: 5 Edges: 3\n# FromNodeId\tToNodeId\n" + BARE.replace(",", "\t"),
        BARE.replace(",", " "),
        "Railways\n\n" + EDGES + "\nTotal,,6.5\n",
        EDGES.encode("utf-16"),
        EDGES.encode("cp1252"),
        EDGES.replace("Zürich", " ZU\u0308RICH ").replace(",7,", ",7.0,"),
        EDGES + "NA,Zürich,1.5\n",
        "\n".join(",".join(row.split(",")[::-1]) for row in EDGES.splitlines()),
    ],
)
def test_edge_lists(read, edges):
    assert_clean(*read(edges))


@pytest.mark.parametrize(
    "values",
    [
        VALUES.replace(",", ";").replace(".", ","),
        VALUES.replace("level", "2020"),
        "Rows,5\n\n" + VALUES + "Total,23.25\n",
        "\n".join(",".join(row.split(",")[::-1]) for row in VALUES.splitlines()),
    ],
)
def test_node_tables(read, values):
    assert_clean(*read(values=values))


def test_weights_notes_and_the_analysis(read):
    y, graph = read(EDGES + "NA,Zürich,1.5\n", weight="Weight")
    assert_clean(y, graph, weighted=True)
    assert y.attrs[READER_NOTES] == (
        "Merged 1 repeated or reversed edge.",
        "No edge reaches 'alone'.",
    )
    clusters = graph_fused_lasso(y, graph).select(sigma=0.5).clusters
    assert sorted(map(sorted, clusters)) == [["007", "7"], ["NA", "Zürich"], ["alone"]]


def test_numbered_nodes_are_not_decimal_commas(read):
    y, graph = read("1,2\n2,3\n", "1.0,5\n2.0,6\n3.0,7\n")
    assert (y.tolist(), list(graph.edges)) == ([5, 6, 7], [("1.0", "2.0"), ("2.0", "3.0")])
    assert read("1,2\n2,3\n", "1,5\n2,6\n3,7\n")[0].to_dict() == {"1": 5, "2": 6, "3": 7}


def test_names_that_differ_only_in_case_stay_apart(read):
    assert list(read("ab,AB\n", "ab,1\nAB,2\n")[1].edges) == [("ab", "AB")]
    with pytest.raises(ValueError, match="may mean any of 'ab', 'AB'"):
        read("ab,Ab\n", "ab,1\nAB,2\n")


def test_an_option_for_each_file(read, tmp_path):
    assert_clean(*read(BARE, header=(False, 1)))
    assert_clean(*read(values=VALUES.partition("\n")[2], header=(None, False)))
    with pd.ExcelWriter(file := tmp_path / "both.xlsx") as writer:
        pd.DataFrame(LINKS, columns=["from", "to", "w"]).to_excel(writer, sheet_name="edges")
        pd.Series(LEVELS, name="level").to_excel(writer, sheet_name="nodes")
    assert_clean(*read_graph(file, file, weight="w", sheet=("edges", "nodes")), weighted=True)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"edges": EDGES + "7,Bern,1\n"}, "edges.csv, line 5: .*no value for 1 node: 'Bern'"),
        ({"edges": "Bern,NA\n" + BARE}, "line 1: .*'Bern'"),
        ({"edges": EDGES + "7,,1\n"}, "line 5: .*names no node"),
        ({"edges": "source\nNA\n7\n"}, "two columns"),
        ({"edges": EDGES + "NA,Zürich,4\n", "weight": 2}, "different weights"),
        ({"edges": EDGES.replace("1.5", ""), "weight": 2}, "line 2: .*no weight"),
        ({"values": VALUES.partition("\n")[2]}, "header=1 or header=False"),
        ({"weight": "length"}, "weight= one of"),
        ({"values": VALUES + "NA,3\n"}, "line 7: .*several rows for 'NA'"),
        ({"values": VALUES.replace("\n", ",1\n").replace("level,1", "a,b")}, "column= one of"),
    ],
)
def test_bad_graphs(read, options, cause):
    with pytest.raises(ValueError, match=cause):
        read(**options)


def test_a_node_with_an_empty_cell_is_skipped_with_a_note(read):
    y, graph = read(values=VALUES.replace("0.25", ""))
    found = graph_fused_lasso(y, graph).select(sigma=1.0)
    assert set().union(*found.clusters) == set(graph) - {"NA"}
    assert any(note.startswith("Skipped 1 node") and "NA" in note for note in found.notes)


def test_graphml(graphml, tmp_path):
    assert_clean(*read_graph(graphml(x=1.0, y=2.0)))
    file = graphml(area=3, label={node: f"<{node}>" for node in LEVELS})
    with pytest.raises(ValueError, match="column= one of 'level', 'area'"):
        read_graph(file)
    assert_clean(*read_graph(file, column="LEVEL", weight="strength"), weighted=True)
    assert read_graph(file, column="level", node="label")[1].has_edge("<007>", "<7>")
    (tmp_path / "values.csv").write_text(VALUES, encoding="utf-8")
    assert_clean(*read_graph(file, tmp_path / "values.csv"))


def test_bad_graphml(graphml, tmp_path):
    file = graphml(area={"NA": 1})
    assert read_graph(file, column="area")[0].isna().sum() == 4
    file.write_bytes(file.read_bytes()[:-30])
    with pytest.raises(ValueError, match=r"g\.graphml: .*not valid GraphML .*line \d"):
        read_graph(file)
    (tmp_path / "edges.csv").write_text(BARE, encoding="utf-8")
    with pytest.raises(ValueError, match="values="):
        read_graph(tmp_path / "edges.csv")
