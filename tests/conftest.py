import os
import shutil
from dataclasses import dataclass

import pytest
from hypothesis import HealthCheck, settings

from beremin.cli.main import main
from tests.support.aster.jobs import find_run_aster
from tests.support.random_histories import random_result
from tests.support.studies import ROOT

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, suppress_health_check=HealthCheck
)
settings.load_profile("seeded")


@dataclass
class Outcome:
    status: int
    out: str
    err: str


@pytest.fixture
def cli(capsys):
    """Runs the command line in this process, so that any traceback fails the test."""

    def run(*arguments):
        capsys.readouterr()
        status = main([str(argument) for argument in arguments])
        return Outcome(status, *capsys.readouterr())

    return run


@pytest.fixture
def run_text(cli, tmp_path):
    """Runs a command file with the text given."""

    def run(text, *flags):
        path = tmp_path / "study.yaml"
        path.write_bytes(text if isinstance(text, bytes) else text.encode())
        return cli("run", path, *flags)

    return run


@pytest.fixture(scope="session", params=range(3))
def random_history(request, tmp_path_factory):
    """A random result, and the same as plain arrays for `tests.support.literal`."""
    return random_result(tmp_path_factory.mktemp("random") / "a.rmed", request.param)


@pytest.fixture
def shared():
    """Third-party data, which is kept beside the checkout and not in it."""
    folder = ROOT.parent / "shared"
    if not (folder / "cases").is_dir():
        pytest.skip("the third-party data is absent")
    return folder


def _solver(path, name):
    if path is None:
        (pytest.fail if os.environ.get("REQUIRE_SOLVERS") else pytest.skip)(f"{name} is absent")
    return path


@pytest.fixture(scope="session")
def run_aster():
    """Code_Aster's launcher, in $ASTER_PREFIX or on the path."""
    return _solver(find_run_aster(), "Code_Aster")


@pytest.fixture(scope="session")
def ccx():
    return _solver(shutil.which("ccx"), "CalculiX")


@pytest.fixture(scope="session", autouse=True)
def _own_cache(tmp_path_factory):
    """Specimens are solved afresh in each run of the tests, and leave nothing behind."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("BEREMIN_CACHE", str(tmp_path_factory.mktemp("specimens")))
        yield


def pytest_collection_modifyitems(items):
    for item in items:
        if {"ccx", "run_aster"} & set(getattr(item, "fixturenames", ())):
            item.add_marker(pytest.mark.solver)
