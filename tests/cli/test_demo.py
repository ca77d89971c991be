import re
from pathlib import Path

import soundfile
from matplotlib.image import imread


def test_the_engine_follows_and_evaluate_agrees(beatsync):
    demo, folder = beatsync("demo"), Path("beatsync-demo")
    assert demo.status == 0
    assert float(re.search(r"Median error +([\d.]+) ms", demo.out)[1]) < 20
    assert "CMLc 1.000" in demo.out
    assert (
        soundfile.info(folder / "click.wav").frames == soundfile.info(folder / "drums.wav").frames
    )
    assert imread(folder / "tempo.png").std() > 0
    evaluation = beatsync("evaluate", folder / "drums.wav", folder / "beats.txt")
    assert evaluation.status == 0
    assert evaluation.out in demo.out


def test_a_folder_that_cannot_be_made(beatsync):
    Path("file").touch()
    assert beatsync("demo", "--folder", "file").failed_with("cannot write file")


def test_a_negative_seed(beatsync):
    assert beatsync("demo", "--seed", "-1").failed_with("whole number")
