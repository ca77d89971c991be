import pytest


@pytest.fixture(autouse=True)
def kept_takes(tmp_path_factory, monkeypatch):
    """The folder of takes, so that no test writes in the real home. It is not there yet."""
    folder = tmp_path_factory.mktemp("data") / "takes"
    monkeypatch.setenv("BEATSYNC_TAKES", str(folder))
    return folder


def pytest_addoption(parser):
    parser.addoption("--skip-nothing", action="store_true", help="fail if any test is skipped")


def pytest_sessionfinish(session):
    skipped = session.config.pluginmanager.get_plugin("terminalreporter").stats.get("skipped")
    if skipped and session.config.getoption("--skip-nothing"):
        session.exitstatus = pytest.ExitCode.TESTS_FAILED
