"""The released files hold everything: the sdist builds a wheel that runs outside the checkout."""

import os
import shutil
import subprocess
import sys
import sysconfig
from pathlib import Path

from support.takes import write_audio

ROOT = Path(__file__).parent.parent
BUILD_PRODUCTS = shutil.ignore_patterns(".*", "build", "dist", "*.egg-info", "*.so", "__pycache__")


def run(*command, cwd, **variables):
    done = subprocess.run(
        command, cwd=cwd, env=os.environ | variables, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def test_a_wheel_built_from_the_sdist_replays_outside_the_checkout(tmp_path):
    source, site = (
        shutil.copytree(ROOT, tmp_path / "source", ignore=BUILD_PRODUCTS),
        tmp_path / "site",
    )
    # `build` makes the sdist, then the wheel from that. Without isolation it needs no network.
    run(sys.executable, "-m", "build", "--no-isolation", cwd=source)
    (wheel,) = (source / "dist").glob("*.whl")
    install = ("-m", "pip", "install", "--no-index", "--no-deps", "--target", site, wheel)
    run(sys.executable, *install, cwd=tmp_path)
    shutil.rmtree(source)

    # With -S the editable install is not set up, so it cannot supply what the wheel lacks.
    libraries = {sysconfig.get_path("purelib"), sysconfig.get_path("platlib")}
    path = os.pathsep.join([str(site), *libraries])
    replay = (site / "bin" / "beatsync", "replay", write_audio(tmp_path / "take.wav"))
    assert "locked" in run(sys.executable, "-S", *replay, cwd=tmp_path, PYTHONPATH=path)

    shipped = {module.relative_to(site) for module in site.glob("beatsync_pi/**/*.py")}
    assert shipped == {module.relative_to(ROOT) for module in ROOT.glob("beatsync_pi/**/*.py")}
    assert (site / "beatsync_pi/py.typed").exists()
    assert list(site.glob("beatsync_pi-*.dist-info/licenses/LICENSE"))
