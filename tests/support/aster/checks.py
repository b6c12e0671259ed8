"""The checks that `tests/test_code_aster.py` runs inside one job. Each is a function `check_*`.

The expected values are those of Code_Aster's own commands, on the same objects.
"""

import ctypes
import json
import traceback
import warnings
from contextlib import contextmanager
from functools import cache, partial
from pathlib import Path

import numpy as np
from code_aster import CA
from code_aster import Commands as aster
from code_aster.Cata.Syntax import _F
from models import (
    CLEAVAGE,
    cracked_plate,
    everywhere,
    heat,
    model_of,
    necked_bar,
    pull,
    steel,
    uniform,
)

import beremin
from beremin import macros

TRAPS = ctypes.CDLL("libm.so.6").fegetexcept
ALL = _F(TOUT="OUI")
CHABOCHE = _F(R_0=720.0, R_I=800.0, B=10.0, C_I=8000.0, G_0=10.0)


def agree(ours, theirs, *columns, tolerance=1e-9):
    values = theirs.EXTR_TABLE().values()
    for column in columns:
        assert max(values[column]) > 0
        np.testing.assert_allclose(ours[column], values[column], rtol=tolerance, atol=1e-13)


def both(command, *columns, tolerance=1e-9, **keywords):
    ours = getattr(beremin, command)(**keywords)
    agree(ours, getattr(aster, command)(**keywords), *columns, tolerance=tolerance)
    return ours


def same_risk(result, **keywords):
    own = {"RESULTAT": result, "MODELE": result.getModel(), "CHAM_MATER": result.getMaterialField()}
    return both("POST_ELEM", "SIGMA_WEIBULL", **own | {"WEIBULL": ALL} | keywords)


@contextmanager
def refused(*words):
    before = TRAPS()
    try:
        yield
    except beremin.BereminError as error:
        message = str(error)
    else:
        raise AssertionError("not refused")
    assert all(word in message for word in words), message
    assert TRAPS() == before


@cache
def bar():
    mesh = necked_bar("QUAD", 4, quadratic=True)
    model, materials = model_of(mesh, "AXIS"), everywhere(mesh, steel(WEIBULL=CLEAVAGE))
    return mesh, model, materials, pull(model, materials)


def _cells(shape, quadratic, modelling):
    mesh = necked_bar(shape, 2 if modelling.startswith("3D") else 4, quadratic)
    model = model_of(mesh, modelling)
    result = pull(model, everywhere(mesh, steel(WEIBULL=CLEAVAGE)))
    for option in ("SIGM_ELGA", "SIGM_ELMOY"):
        same_risk(result, WEIBULL=_F(GROUP_MA="NECK", OPTION=option, COEF_MULT=4.0))
    both("POST_ELEM", "TX_CROIS_CAVITES", RESULTAT=result, MODELE=model, RICE_TRACEY=ALL)


for _kind in [
    ("TRIA", False, "D_PLAN"), ("TRIA", True, "AXIS"), ("QUAD", False, "C_PLAN"),
    ("QUAD", True, "AXIS_SI"), ("QUAD", True, "D_PLAN"), ("HEXA", False, "3D"),
    ("HEXA", True, "3D"), ("HEXA", True, "3D_SI"), ("TETRA", False, "3D"), ("TETRA", True, "3D"),
    ("PENTA", False, "3D"), ("PENTA", True, "3D"),
]:  # fmt: skip
    globals()[f"check_{_kind[0]}_{1 + _kind[1]}_{_kind[2]}"] = partial(_cells, *_kind)


def _law(relation, data, strain="PETIT"):
    mesh, model, *_ = bar()
    materials = everywhere(mesh, steel(WEIBULL=CLEAVAGE, **data))
    result = pull(model, materials, behaviour=_F(RELATION=relation, DEFORMATION=strain))
    same_risk(result)


check_chaboche = partial(_law, "VMIS_CIN1_CHAB", {"CIN1_CHAB": CHABOCHE})
check_logarithmic_strain = partial(_law, "VMIS_ISOT_LINE", {}, "GDEF_LOG")
check_simo_miehe = partial(_law, "VMIS_ISOT_LINE", {}, "SIMO_MIEHE")


def check_two_laws_and_two_materials():
    mesh = necked_bar("HEXA", 4)
    weld = steel(WEIBULL=CLEAVAGE | {"SIGM_REFE": 2000.0}, CIN1_CHAB=CHABOCHE)
    blocks = [_F(TOUT="OUI", MATER=steel(WEIBULL=CLEAVAGE)), _F(GROUP_MA="NECK", MATER=weld)]
    materials = aster.AFFE_MATERIAU(MAILLAGE=mesh, AFFE=blocks)
    laws = [
        _F(GROUP_MA="SHANK", RELATION="VMIS_ISOT_LINE"),
        _F(GROUP_MA="NECK", RELATION="VMIS_CIN1_CHAB"),
    ]
    model = model_of(mesh, "3D")
    result = pull(model, materials, stretch=0.3, behaviour=laws)
    own = {"RESULTAT": result, "MODELE": model, "CHAM_MATER": materials}
    for zone in (ALL, _F(GROUP_MA=("NECK", "SHANK"))):
        both("POST_ELEM", "PROBA_WEIBULL", WEIBULL=zone, **own)


def _cooled(strength, variables):
    mesh, model, *_ = bar()
    law = _F(M=22.0, VOLU_REFE=1.25e-4, SIGM_REFE=strength, SIGM_CNV=2600.0)
    blocks = [_F(NOM_VARC="TEMP", VALE_REF=0.0, **one) for one in variables]
    return pull(model, everywhere(mesh, steel(WEIBULL_FO=law), AFFE_VARC=blocks))


def _strength(**more):
    return aster.DEFI_FONCTION(NOM_PARA="TEMP", VALE=(-300.0, 2000.0, 50.0, 3200.0), **more)


def check_temperature_of_a_formula_with_its_own_clock():
    clock = aster.DEFI_FONCTION(NOM_PARA="INST", VALE=(0.0, 0.0, 6.0, 3.0))
    cooling = heat(bar()[0], {0.0: 0.0, 2.0: -150.0})
    strength = aster.FORMULE(NOM_PARA="TEMP", VALE="2000. + 900. * exp(0.02 * TEMP)")
    for end in ("CONSTANT", "LINEAIRE"):
        block = {"TOUT": "OUI", "EVOL": cooling, "FONC_INST": clock, "PROL_DROITE": end}
        same_risk(_cooled(strength, [block]))


def check_temperature_by_zone():
    mesh = bar()[0]
    constant = aster.CREA_CHAMP(
        OPERATION="AFFE",
        TYPE_CHAM="CART_TEMP_R",
        MAILLAGE=mesh,
        AFFE=[
            _F(TOUT="OUI", NOM_CMP="TEMP", VALE=-250.0),
            _F(GROUP_MA="NECK", NOM_CMP="TEMP", VALE=-15.0),
        ],
    )
    blocks = [
        {"GROUP_MA": "SHANK", "CHAM_GD": uniform(mesh, -250.0)},
        {"GROUP_MA": "NECK", "CHAM_GD": uniform(mesh, -20.0)},
    ]
    same_risk(_cooled(_strength(INTERPOL=("LIN", "LOG")), blocks))
    same_risk(_cooled(_strength(), [{"TOUT": "OUI", "CHAM_GD": constant}]))


def check_post_beremin():
    block = _F(GROUP_MA="NECK", M=22.0, VOLU_REFE=1.25e-4, SIGM_REFE=0.0, TYPE_SEUIL="REDUIT")
    keywords = {"DEFORMATION": "PETIT", "FILTRE_SIGM": "SIGM_ELGA", "NUME_VARI": 2}
    both("POST_BEREMIN", "SIGMA_WEIBULL", RESULTAT=bar()[3], WEIBULL=block, **keywords)
    cooled = _cooled(_strength(), [{"TOUT": "OUI", "EVOL": heat(bar()[0], {0.0: 0.0, 6.0: -99.0})}])
    for more in ({}, {"SIGM_CNV": 2600.0}):
        none = aster.DEFI_CONSTANTE(VALE=0.0)
        block = _F(GROUP_MA="NECK", M=22.0, VOLU_REFE=1.0, SIGM_REFE=_strength(), SIGM_SEUIL=none)
        both("POST_BEREMIN", "SIGMA_WEIBULL", RESULTAT=cooled, WEIBULL_FO=block | more, **keywords)


def check_sigm_corr():
    _, model, _, result = bar()
    formula = aster.FORMULE(NOM_PARA=("SIXX", "SIYY"), VALE="SIYY - 0.3 * SIXX - 500.")
    own = _F(NOM_CHAM="SIEF_ELGA", FORMULE=formula, NUME_CHAM_RESU=1)
    computed = aster.CALC_CHAMP(RESULTAT=result, CHAM_UTIL=own)
    # Code_Aster wants it numbered from 1, where the result starts from 0.
    fields = [
        _F(
            NOM_CHAM="UT01_ELGA",
            CHAM_GD=computed.getField("UT01_ELGA", n),
            INST=float(n),
            MODELE=model,
        )
        for n in result.getIndexes()
    ]
    shifted = aster.CREA_RESU(OPERATION="AFFE", TYPE_RESU="EVOL_NOLI", AFFE=fields)
    keywords = {
        "RESULTAT": result,
        "DEFORMATION": "PETIT",
        "FILTRE_SIGM": "SIGM_CORR",
        "HIST_MAXI": "OUI",
        "NUME_VARI": 2,
        "WEIBULL": _F(GROUP_MA="ALL", M=9.0, VOLU_REFE=1.25e-4, SIGM_REFE=2600.0),
    }
    ours = both("POST_BEREMIN", "SIGMA_WEIBULL", "PROBA_WEIBULL", SIGM_CORR=shifted, **keywords)
    assert beremin.POST_BEREMIN(SIGM_CORR=computed, **keywords).rows == ours.rows


def check_bordet():
    stress = aster.DEFI_FONCTION(NOM_PARA="TEMP", VALE=(-200.0, 800.0, 0.0, 700.0))
    parameters = _F(
        M=10.0,
        VOLU_REFE=1.25e-4,
        SIGM_REFE=_strength(),
        SIG_CRIT=500.0,
        SEUIL_REFE=720.0,
        SEUIL_CALC=stress,
    )
    cold = aster.DEFI_CONSTANTE(VALE=-100.0)
    keywords = {"RESULTAT": bar()[3], "TOUT": "OUI", "INST": 6.0, "TEMP": cold}
    theirs = aster.POST_BORDET(PARAM=parameters, **keywords).EXTR_TABLE().values()
    ours = beremin.POST_BORDET(PARAM=parameters, **keywords)
    # Its p is the norm of the plastic strain, and the loading is not quite proportional.
    np.testing.assert_allclose(ours["SIG_BORDET"][-1], theirs["SIG_BORDET"][-1], rtol=2e-3)


def check_calibration_on_chosen_steps():
    _, model, materials, result = bar()
    tests = _F(
        EVOL_NOLI=result,
        MODELE=model,
        CHAM_MATER=materials,
        TOUT="OUI",
        LIST_INST=aster.DEFI_LIST_REEL(VALE=(2.0, 4.0, 6.0)),
        LIST_INST_RUPT=(2.3, 2.9, 3.4, 3.8, 4.1, 4.6, 5.2, 5.7),
    )
    keywords = {"LIST_PARA": ("M", "SIGM_REFE"), "INCO_GLOB_RELA": 1e-8, "ITER_GLOB_MAXI": 200}
    theirs = aster.RECA_WEIBULL(RESU=tests, **keywords).EXTR_TABLE().values()
    ours = beremin.RECA_WEIBULL(RESU=tests, **keywords)
    for column in ("M", "SIGMA_U"):
        last = [value for value in theirs[column] if value is not None][-1]
        np.testing.assert_allclose(ours[column], last, rtol=1e-5)


def check_tables_go_both_ways():
    risk = same_risk(bar()[3])
    theirs = risk.to_aster()
    agree(risk, theirs, "PROBA_WEIBULL", "NUME_ORDRE", tolerance=0)
    curve = beremin.RECU_FONCTION(TABLE=theirs, PARA_X="INST", PARA_Y="SIGMA_WEIBULL")
    assert curve(6.0) == risk["SIGMA_WEIBULL"][-1]
    fit = beremin.RECA_WEIBULL(ECHANTILLON=_F(VALE=[3.0, 4.0, 4.5, 5.0, 6.0]))
    assert fit.to_aster()["M", 6] == fit["M"][0]


def check_nodal_history():
    keywords = {"RESULTAT": bar()[3], "NOM_CHAM": "DEPL", "NOM_CMP": "DY", "GROUP_NO": "TOP"}
    np.testing.assert_allclose(beremin.RECU_FONCTION(**keywords)(3.0), 0.06)


def check_no_trap_is_tripped():
    from post_elem_weibull import formulas

    assert TRAPS()
    risk = beremin.POST_ELEM(RESULTAT=bar()[3], WEIBULL=ALL)
    assert not risk.sites(INST=0.0)["RISQUE"].any()
    assert formulas.log_risk(0.0, 22.0, 2600.0) == -np.inf
    beremin.IMPR_GRAPHE(TABLE=risk, FICHIER="risk.png")
    beremin.IMPR_RESU(TABLE=risk, FICHIER="risk.pvd")
    beremin.RECA_WEIBULL(ECHANTILLON=_F(VALE=[3.0, 4.0, 4.5, 5.0, 6.0]), NIVEAU_CONF=0.9)
    assert TRAPS()


def check_report():
    with beremin.report_to("bar.html"):
        cleavage = beremin.POST_ELEM(RESULTAT=bar()[3], WEIBULL=ALL)
    page = Path("bar.html").read_text()
    assert all(text in page for text in (f"{cleavage.name} = POST_ELEM", "QUAD8", "COEF_MULT"))


def check_warnings_can_be_collected():
    with warnings.catch_warnings(record=True, action="always") as caught:
        beremin.POST_ELEM(RESULTAT=bar()[3], WEIBULL=ALL)
    assert any("COEF_MULT" in str(one.message) for one in caught)


def check_bad_input():
    mesh, model, materials, result = bar()
    with refused("no stress"):
        beremin.POST_ELEM(RESULTAT=heat(mesh, {0.0: 1.0}), CHAM_MATER=materials, WEIBULL=ALL)
    with refused("Weibull data"):
        beremin.POST_ELEM(RESULTAT=result, CHAM_MATER=everywhere(mesh, steel()), WEIBULL=ALL)
    with refused("MODELE", "not the model"):
        beremin.POST_ELEM(RESULTAT=result, MODELE=model_of(mesh, "D_PLAN"), WEIBULL=ALL)
    with refused("CREA_RESU"):
        beremin.POST_ELEM(CHAM_GD=result.getField("SIEF_ELGA", 1), MODELE=model, WEIBULL=ALL)
    with refused("RESULTAT", "not a result"):
        beremin.POST_ELEM(RESULTAT=mesh, WEIBULL=ALL)


def check_j_of_a_yielding_cracked_plate():
    mesh, front = cracked_plate(16)
    ring = {"R_INF": 0.6, "R_SUP": 1.2}
    for modelling, stretch, tolerance in (
        ("D_PLAN", 1e-3, 1e-9),
        ("AXIS", 1e-3, 1e-9),
        ("C_PLAN", 1e-3, 1e-9),
        ("D_PLAN_SI", 0.03, 5e-3),
    ):
        result = pull(model_of(mesh, modelling), everywhere(mesh, steel()), 20, stretch)
        ours = beremin.CALC_G(
            RESULTAT=result, FOND_FISS=_F(GROUP_NO="TIP"), NORMALE=(0, 1), SYME="OUI", **ring
        )
        theirs = aster.CALC_G(RESULTAT=result, OPTION="G", THETA=_F(FISSURE=front, **ring))
        agree(ours, theirs, "G", tolerance=tolerance)
        beremin.POST_ELEM(RESULTAT=result, RICE_TRACEY=ALL)


def check_j_under_a_thermal_gradient():
    mesh, front = cracked_plate(16)
    model, hot = model_of(mesh, "AXIS"), uniform(mesh, 0.0)
    hot.setValues((20 + 15 * mesh.getCoordinates().toNumpy()[:, 0] ** 2).tolist())
    steps = [
        _F(NOM_CHAM="TEMP", CHAM_GD=one, INST=at)
        for at, one in ((0.0, uniform(mesh, 20.0)), (1.0, hot))
    ]
    history = aster.CREA_RESU(OPERATION="AFFE", TYPE_RESU="EVOL_THER", AFFE=steps)
    elastic = aster.DEFI_MATERIAU(ELAS=_F(E=210000.0, NU=0.3, ALPHA=1.2e-5))
    field = everywhere(
        mesh, elastic, AFFE_VARC=_F(TOUT="OUI", NOM_VARC="TEMP", EVOL=history, VALE_REF=20.0)
    )
    result = pull(model, field, 1, 0.01, _F(RELATION="ELAS"))
    ring = {"R_INF": 0.6, "R_SUP": 1.2}
    theirs = aster.CALC_G(RESULTAT=result, OPTION="G", THETA=_F(FISSURE=front, **ring))
    crack = {
        "FOND_FISS": _F(GROUP_NO="TIP"),
        "NORMALE": (0, 1),
        "SYME": "OUI",
        "ALPHA": 1.2e-5,
        **ring,
    }
    agree(beremin.CALC_G(RESULTAT=result, **crack), theirs, "G", tolerance=1e-6)
    # With its unloaded step left out, the unloaded temperature has to be found.
    alone = aster.EXTR_RESU(RESULTAT=result, ARCHIVAGE=_F(INST=1.0))
    last = beremin.CALC_G(RESULTAT=alone, CHAM_MATER=field, **crack)["G"]
    np.testing.assert_allclose(last, theirs.EXTR_TABLE().values()["G"][-1], rtol=1e-6)


def check_mixed_modelisations():
    mesh, _, materials, _ = bar()
    blocks = [
        _F(GROUP_MA=group, PHENOMENE="MECANIQUE", MODELISATION=modelling)
        for group, modelling in (("NECK", "D_PLAN"), ("SHANK", "C_PLAN"))
    ]
    result = pull(aster.AFFE_MODELE(MAILLAGE=mesh, AFFE=blocks), materials)
    with refused("mixes", "C_PLAN", "D_PLAN"):
        beremin.POST_ELEM(RESULTAT=result, WEIBULL=ALL)
    same_risk(result, WEIBULL=_F(GROUP_MA="NECK"))


def _g_of(result, front, **more):
    theta = _F(FISSURE=front, R_INF=0.6, R_SUP=1.2)
    return {"RESULTAT": result, "OPTION": ("G", "KJ"), "THETA": theta, **more}


def _elastic_plate(mesh, materials, *loads):
    model = model_of(mesh, "D_PLAN")
    own = [_F(CHARGE=aster.AFFE_CHAR_MECA(MODELE=model, **one)) for one in loads]
    return pull(model, materials, 2, 0.002, _F(RELATION="ELAS"), own)


def check_j_takes_theta_the_material_and_the_pressure():
    mesh, front = cracked_plate(16)
    aster.MODI_MAILLAGE(reuse=mesh, MAILLAGE=mesh, ORIE_PEAU=_F(GROUP_MA_PEAU="LIP"))
    rubbery = everywhere(mesh, aster.DEFI_MATERIAU(ELAS=_F(E=150000.0, NU=0.45)))
    result = _elastic_plate(mesh, rubbery, {"PRES_REP": _F(GROUP_MA="LIP", PRES=30.0)})
    table = both("CALC_G", "G", "KJ", tolerance=1e-4, **_g_of(result, front, INST=(1.0, 2.0)))
    assert not table.doubts


def check_j_names_a_body_force_and_the_macro_counts_it():
    mesh, front = cracked_plate(16)
    weight = {"FORCE_INTERNE": _F(GROUP_MA="ALL", FY=40.0)}
    keywords = _g_of(_elastic_plate(mesh, everywhere(mesh, steel()), weight), front, INST=2.0)
    assert "body force" in beremin.CALC_G(**keywords).doubts[0].message
    assert macros.CALC_G(**keywords)["G", 1] == aster.CALC_G(**keywords)["G", 1]


def check_j_with_properties_that_follow_the_temperature():
    mesh, front = cracked_plate(16)
    hot = uniform(mesh, 0.0)
    hot.setValues((20 - 15 * mesh.getCoordinates().toNumpy()[:, 0] ** 2).tolist())
    steps = [
        _F(NOM_CHAM="TEMP", CHAM_GD=one, INST=at)
        for at, one in ((0.0, uniform(mesh, 20.0)), (2.0, hot))
    ]
    history = aster.CREA_RESU(OPERATION="AFFE", TYPE_RESU="EVOL_THER", AFFE=steps)
    young, alpha = (
        aster.DEFI_FONCTION(NOM_PARA="TEMP", VALE=(-300.0, a, 50.0, b))
        for a, b in ((3e5, 1e5), (1e-5, 2e-5))
    )
    elastic = _F(E=young, NU=aster.DEFI_CONSTANTE(VALE=0.3), ALPHA=alpha, TEMP_DEF_ALPHA=20.0)
    heated = _F(TOUT="OUI", NOM_VARC="TEMP", EVOL=history, VALE_REF=20.0)
    result = _elastic_plate(
        mesh, everywhere(mesh, aster.DEFI_MATERIAU(ELAS_FO=elastic), AFFE_VARC=heated)
    )
    assert not both("CALC_G", "G", tolerance=1e-4, **_g_of(result, front, INST=2.0)).doubts


def check_each_step_takes_the_temperature_of_its_own_material_field():
    mesh, model, *_ = bar()
    scale = aster.DEFI_FONCTION(NOM_PARA="TEMP", VALE=(-200.0, 2000.0, 100.0, 3500.0))
    material = steel(WEIBULL_FO=_F(M=22.0, VOLU_REFE=1.25e-4, SIGM_REFE=scale, SIGM_CNV=2600.0))
    cold, warm = (
        everywhere(
            mesh, material, AFFE_VARC=_F(NOM_VARC="TEMP", CHAM_GD=uniform(mesh, at), VALE_REF=at)
        )
        for at in (-150.0, 0.0)
    )
    result = pull(model, cold, 3, 0.06)
    pull(model, warm, 6, 0.12, reuse=result, RESULTAT=result, ETAT_INIT=_F(EVOL_NOLI=result))
    # Code_Aster keeps to the first field, where σu is 2250. In the second it is 3000.
    theirs = aster.POST_ELEM(RESULTAT=result, WEIBULL=ALL).EXTR_TABLE().values()["SIGMA_WEIBULL"]
    own = np.maximum.accumulate(theirs * np.where(np.arange(7) > 3, 2250 / 3000, 1))
    ours = beremin.POST_ELEM(RESULTAT=result, WEIBULL=ALL)["SIGMA_WEIBULL"]
    np.testing.assert_allclose(ours, own, rtol=1e-4)


def check_a_macro_says_where_it_differs_and_refuses_as_code_aster_does():
    result = bar()[-1]
    macros.POST_ELEM(RESULTAT=result, INST=6.0, RICE_TRACEY=ALL)
    try:
        macros.POST_ELEM(RESULTAT=result, WEIBULL=_F(GROUP_MA="NONE"))
    except CA.AsterError:
        return
    raise AssertionError("not refused")


def run_all(folder, only=""):
    """Writes what went wrong in each check: nothing, if it passed."""
    outcomes = {}
    for name, check in globals().copy().items():
        if name.startswith("check_") and only in name:
            try:
                check()
                outcomes[name] = ""
            except Exception:
                outcomes[name] = traceback.format_exc()
    Path(folder, "outcomes.json").write_text(json.dumps(outcomes))
