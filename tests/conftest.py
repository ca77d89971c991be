import pytest


def pytest_addoption(parser):
    parser.addoption("--skip-nothing", action="store_true", help="fail if any test is skipped")


def pytest_sessionfinish(session):
    skipped = session.config.pluginmanager.get_plugin("terminalreporter").stats.get("skipped")
    if skipped and session.config.getoption("--skip-nothing"):
        session.exitstatus = pytest.ExitCode.TESTS_FAILED
