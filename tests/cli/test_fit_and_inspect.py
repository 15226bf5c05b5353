import json
from pathlib import Path

import numpy as np
import pytest
from matplotlib.image import imread

from rbfsynth import Network

TABLE = "x;y;dy\n-100;100;-0,1\n0;0;-2\n100;-100;-0,1\n"


def test_fit_reports_saves_and_draws(command):
    Path("p.csv").write_text(TABLE)
    report = json.loads(command("fit", "p.csv", "--json", "-o", "n.json", "--plot", "n.png").stdout)
    net = Network.load("n.json")
    assert (report["converged"], report["units"]) == (True, len(net.centers))
    np.testing.assert_allclose(net([-100, 0, 100], 1), [-0.1, -2, -0.1], atol=1e-9)
    assert imread("n.png").std() > 0.05


def test_fit_says_when_the_tolerance_was_missed(command):
    Path("p.csv").write_text(TABLE)
    result = command("fit", "p.csv", "--max-units", 2, "--method", "paper", "--weight", 0.8)
    assert "NOT reached" in result.stdout
    assert "Allow more units" in result.stderr


def test_fit_never_writes_over_its_table(command):
    Path("p.csv").write_text(TABLE)
    assert command("fit", "p.csv", "-o", "./p.csv").exit_code == 1
    assert Path("p.csv").read_text() == TABLE


def test_inspect_gives_the_papers_numbers(command):
    facts = json.loads(command("inspect", "paper", "--json", "--rate", 22050).stdout)
    assert (facts["oscillates"], facts["stability"]) == (True, "steady")
    assert [facts["threshold"], facts["margin"]] == pytest.approx([-1.4287, 0.4], abs=2e-4)
    assert [facts["pitch"], facts["attack"]] == pytest.approx([110, 0.04], abs=0.005)


def test_inspect_explains_silence_and_draws_a_name_as_text(command):
    Path("p.yaml").write_text("name: '$\\bad{$'\nmap: {s1: -1.4}\nfilter: {b: [0.4, 0.3]}")
    result = command("inspect", "p.yaml", "--note", "A5", "--plot", "p.png")
    assert "Oscillates  no" in result.stdout
    assert "below about -1.43" in " ".join(result.stdout.split())
    assert imread("p.png").std() > 0.05


def test_two_outputs_may_not_share_a_name(command):
    Path("p.csv").write_text(TABLE)
    assert "two outputs" in command("fit", "p.csv", "-o", "n.png", "--plot", "./n.png").stderr
    assert not Path("n.png").exists()
