import pytest


@pytest.mark.parametrize("command", [["run", "--input", "missing.wav"], ["doctor"]])
@pytest.mark.parametrize("given", ["misspelt", "settings.toml"])
def test_a_config_that_is_no_folder_is_refused(beatsync, tmp_path, command, given):
    (tmp_path / "settings.toml").write_text("version = 1")
    assert beatsync(*command, "--config", given).failed_with(f"{given} is not a folder")
