"""Results as solvers write them, each of a kind that is easily misread, with its stated outcome."""

import logging

import pytest

from beremin import (
    AFFE_MATERIAU,
    DEFI_FONCTION,
    DEFI_MATERIAU,
    LIRE_RESU,
    POST_ELEM,
    RECU_FONCTION,
    BereminError,
)
from tests.support.studies import materials, recorded_warnings, weibull

LAW = {"M": 20, "VOLU_REFE": 0.01}
PLANE_STRESS, PLANE_STRAIN = {"MODELISATION": "C_PLAN"}, {"MODELISATION": "D_PLAN"}
PAST_YIELD = {"PLASTICITE": "VON_MISES", "SY": 500}


@pytest.fixture
def read(shared):
    def read(name, **keywords):
        return LIRE_RESU(FICHIER=shared / "inputs/results" / name, **keywords)

    return read


def last_stress(result, field=None, **block):
    return weibull(result, field or materials(**LAW), **block)["SIGMA_WEIBULL"][-1]


def named(quantity, component):
    return {"CHAMP": {"NOM_CHAM": quantity, "SOURCE": "VARI_ELGA", "NOM_CMP": component}}


@pytest.mark.parametrize(
    ("name", "keywords", "block", "expected"),
    [
        ("calculix/modes.dat", {}, {}, 713.26),
        ("calculix/modes.dat", {}, PAST_YIELD, 713.26),
        ("abaqus/perturbation.fil", {}, {}, 1303.32),
        ("abaqus/perturbation.fil", {}, PAST_YIELD, 1303.32),
        ("calculix/set_extended_later.dat", {}, {}, 713.26),
        ("calculix/set_extended_later.dat", {}, {"GROUP_MA": "ZONE"}, 713.26),
        ("calculix/set_before_elements.dat", {}, {"GROUP_MA": "ZONE"}, 713.26),
        ("calculix/part?.dat", {}, {}, 907.79),
        ("calculix/orientation_named_1.dat", {}, {}, 713.26),
        ("calculix/model_change.dat", {}, {"GROUP_MA": "LOW"}, 688.96),
        ("calculix/binary.frd", {}, {}, 713.23),
        ("med/rousselier.rmed", PLANE_STRAIN | named("INDIPLAS", "V5"), {}, 1303.32),
        ("vtk/piece_twice.pvd", {}, {}, 1258.93),
        ("vtk/tensors6.vtk", {}, {}, 1258.93),
        ("vtk/scalars_6.vtk", {}, {}, 1258.93),
        ("vtk/timed_?.vtk", {}, {}, 1258.93),
        ("vtk/kratos_binary.vtk", {}, {"PLASTICITE": "SANS"}, 1191.09),
        ("abaqus/mixed_positions.fil", {}, {}, 1266.17),
        ("vtk/hexa8_with_20_nodes.vtk", {}, {}, 1258.93),
        ("vtk/corners_only_nan.vtu", {}, {}, 1258.93),
        ("vtk/corners_only_zero.vtu", {}, {}, 1258.93),
        ("xdmf/two_by_two.xdmf", PLANE_STRESS, {}, 1136.95),
        ("xdmf/padded_2d.xdmf", PLANE_STRESS, {}, 1136.95),
    ],
)
def test_weibull_stress(read, name, keywords, block, expected):
    assert last_stress(read(name, **keywords), **block) == pytest.approx(expected, abs=0.006)


@pytest.mark.parametrize(
    ("name", "keywords", "block", "words"),
    [
        ("calculix/local_axes_later.dat", {}, {"CORR_PLAST": "OUI"}, "local axes"),
        ("med/rousselier.rmed", PLANE_STRAIN, {}, "NOM_CHAM: INDIPLAS"),
        ("med/back_stress.rmed", PLANE_STRESS, {}, "NOM_CHAM: EPSPEQ"),
    ],
)
def test_refusal(read, name, keywords, block, words):
    with pytest.raises(BereminError, match=words):
        last_stress(read(name, **keywords), **block)


@pytest.mark.parametrize(
    ("name", "component", "expected", "meaning"),
    [("axis_force", "DY", 1719, "full revolution"), ("totals_only", "DZ", 547.264, "whole")],
)
def test_reaction(read, caplog, name, component, expected, meaning):
    with caplog.at_level(logging.INFO, "beremin"):
        force = RECU_FONCTION(
            RESULTAT=read(f"calculix/{name}.dat"),
            NOM_CHAM="REAC_NODA",
            NOM_CMP=component,
            GROUP_NO="TOP",
            OPERATION="SOMME",
        )
    assert force(1.0) == pytest.approx(expected, 3e-4)
    assert meaning in caplog.text


def test_modes_are_left_out_with_a_note(read, caplog):
    with caplog.at_level(logging.INFO, "beremin"):
        read("calculix/modes.dat")
        read("abaqus/perturbation.fil")
    assert caplog.text.count("left out of the history") == 2


def test_run_that_stopped_within_its_step_warns(read):
    with recorded_warnings() as texts:
        read("calculix/diverged.dat")
    assert "stop" in " ".join(texts)


def test_legacy_files_keep_their_instants(read):
    assert read("vtk/timed_?.vtk").times[-1] == 20


def test_heat_transfer_result_has_a_temperature(cli, shared):
    outcome = cli("info", shared / "inputs/results/calculix/heat.dat")
    assert "TEMP (temperature): NT" in outcome.out


def test_fields_pair_by_instant(read):
    law = {
        "SIGM_REFE": DEFI_FONCTION(NOM_PARA="TEMP", VALE=[-140, 1200, 20, 2000]),
        "SIGM_CNV": 1500,
    }
    field = AFFE_MATERIAU(AFFE={"TOUT": "OUI", "MATER": DEFI_MATERIAU(WEIBULL_FO=LAW | law)})
    result = read("med/own_instants.rmed", **PLANE_STRAIN)
    assert result.times[-1] == 100
    assert last_stress(result, field) == pytest.approx(1629.15, abs=0.006)


def test_void_growth_needs_the_true_plastic_strain(read):
    def growth(**keywords):
        result = read("med/back_stress.rmed", **PLANE_STRESS, **keywords)
        return POST_ELEM(RESULTAT=result, RICE_TRACEY={"TOUT": "OUI"})["TX_CROIS_CAVITES"][-1]

    assert growth(**named("EPSPEQ", "V8")) == pytest.approx(1.001868, abs=1e-6)
    with pytest.raises(BereminError, match="NOM_CHAM: EPSPEQ"):
        growth()
