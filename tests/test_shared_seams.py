"""The shared studies of features in pairs."""

import pytest


@pytest.mark.parametrize(
    ("name", "status", "words"),
    [
        ("long_span", 0, ""),
        ("threshold_and_held_scale", 0, ""),
        ("tiny_after_proof", 0, ""),
        ("means_without_cells", 2, "needs cells"),
        ("negative_threshold", 2, "σth is negative"),
        ("t0_at_another_temperature", 2, "-100"),
    ],
)
def test_shared_seams(cli, shared, name, status, words):
    outcome = cli("run", shared / f"inputs/seams/{name}.yaml")
    assert (outcome.status, words in outcome.err) == (status, True)
