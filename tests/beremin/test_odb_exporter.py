"""The exporter of .odb files, on a stand-in for Abaqus's objects. Abaqus has not run it."""

import ast
import sys
from types import SimpleNamespace as Object

import numpy as np
import pytest
from numpy.testing import assert_allclose

from beremin import LIRE_RESU, RECU_FONCTION
from tests.support.studies import largest_principal, literal_weibull_stress, weibull

RANDOM = np.random.default_rng(2)
# Two instances, which both have the elements 1 and 2, of 4 points each.
STRESS = RANDOM.normal(900, 200, (4, 2, 8, 4)).astype(np.float32)
VOLUMES = RANDOM.uniform(1, 2, (2, 8)).astype(np.float32)


def field(by_instance, labels=()):
    blocks = [
        Object(
            instance=Object(name=name),
            sectionPoint=None,
            elementLabels=np.repeat([2, 1], 4),
            integrationPoints=np.tile([1, 2, 3, 4], 2),
            componentLabels=labels,
            data=np.reshape(values, (8, -1)),
        )
        for name, values in zip(("A-1", "B-1"), by_instance, strict=False)
    ]
    return Object(getSubset=lambda position: Object(bulkDataBlocks=blocks))


def frame(increment, time, state, with_volumes=True):
    outputs = {
        "S": field(STRESS[state], ("S11", "S22", "S33", "S12")),
        "PEEQ": field(np.full((1, 8), 0.01 * state)),
        "TEMP": field(np.full((2, 8), -100.0)),
        "COORD": field(STRESS[0, :, :, :2], ("COOR1", "COOR2")),
    }
    volumes = {"IVOL": field(VOLUMES * (state > 0))} if with_volumes else {}
    return Object(incrementNumber=increment, frameValue=time, fieldOutputs=outputs | volumes)


def step(number, start, frames, forces=(), procedure="*STATIC", domain="TIME"):
    region = Object(name="Node A-1.7", historyOutputs={"RF2": Object(data=forces)})
    return Object(
        number=number, totalTime=start, frames=frames, procedure=procedure, domain=domain,
        historyRegions={region.name: region},
    )  # fmt: skip


def database(*steps):
    tip = {"TIP": Object(elements=[Object(label=2)])}
    instances = {n: Object(name=n, elementSets=tip) for n in ("B-1", "A-1", "RIGID-1")}
    whole = Object(instanceNames=("B-1",), elements=([Object(label=1), Object(label=2)],))
    assembly = Object(instances=instances, elementSets={"PLATE": whole})
    return Object(steps=dict(enumerate(steps)), rootAssembly=assembly, close=lambda: None)


@pytest.fixture
def export(cli, tmp_path, monkeypatch):
    def export(odb):
        constants = Object(INTEGRATION_POINT="INTEGRATION_POINT", TIME="TIME")
        monkeypatch.setitem(sys.modules, "abaqusConstants", constants)
        monkeypatch.setitem(sys.modules, "odbAccess", Object(openOdb=lambda path, readOnly: odb))
        monkeypatch.setattr(sys, "argv", ["export_odb.py", str(tmp_path / "job.odb")])
        exec(cli("example", "odb").out, {"__name__": "__main__"})
        return LIRE_RESU(FICHIER=tmp_path / "job.npz")

    return export


def test_export_gives_the_history(export):
    result = export(
        database(
            step(1, 0, [frame(0, 0, 0), frame(1, 0.5, 1), frame(2, 1, 2)], [(0, 0), (1, 10)]),
            step(2, 1, [frame(1, 1, 0)], procedure="*FREQUENCY", domain="MODAL"),
            step(3, 1, [frame(1, 1e-16, 0)], procedure="*STATIC, PERTURBATION"),
            step(4, 1, [frame(0, 0, 2), frame(1, 2, 3)], [(0, 10), (2, 30)]),
        )
    )
    assert result.times.tolist() == [0, 0.5, 1, 3]
    opening = largest_principal(np.pad(STRESS.astype(float), [(0, 0)] * 3 + [(0, 2)]))
    # Only the first instance has a PEEQ.
    yielded = literal_weibull_stress(opening[1:, 0], VOLUMES[0])
    assert_allclose(weibull(result)["SIGMA_WEIBULL"][1:], yielded)
    for group, part in (("PLATE", np.s_[1]), ("B-1.TIP", np.s_[1, :4]), ("TIP", np.s_[:, :4])):
        own = np.array([one[part].ravel() for one in opening])
        expected = literal_weibull_stress(own, VOLUMES[part].ravel())
        assert_allclose(
            weibull(result, GROUP_MA=group, PLASTICITE="SANS")["SIGMA_WEIBULL"], expected
        )
    force = RECU_FONCTION(RESULTAT=result, NOM_CHAM="RF2 Node A-1.7")
    assert (force.abscissas, force.ordinates) == ((0, 1, 3), (0, 10, 30))
    assert {field.name for field in result.source.fields} == {"SIEF_ELGA", "EPSPEQ", "TEMP"}
    assert result.mesh.points.shape == (2, 16)


def test_job_with_no_volumes_is_told_what_to_ask_for(export):
    with pytest.raises(SystemExit, match="IVOL"):
        export(database(step(1, 0, [frame(1, 1, 1, with_volumes=False)])))


def test_script_has_none_of_the_syntax_that_python_2_lacks(cli):
    text = cli("example", "odb").out
    newer = (ast.JoinedStr, ast.NamedExpr, ast.AnnAssign, ast.MatMult, ast.Nonlocal, ast.YieldFrom)
    nodes = list(ast.walk(ast.parse(text, feature_version=(3, 4))))
    assert text.isascii()
    assert not [node for node in nodes if isinstance(node, newer) or getattr(node, "returns", None)]
