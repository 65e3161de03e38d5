from types import SimpleNamespace

import numpy as np
import pytest

from matr._auto.describe.summary import Summary
from matr._auto.describe.words import grounds_for_trust
from matr._auto.notes import may_be_chance


@pytest.mark.parametrize(
    ("agreement", "verdict"), [(0.8, "steady"), (0.6, "a close call"), (0.1, "in doubt")]
)
def test_the_verdict_follows_the_agreement(agreement, verdict):
    labels, confidence = np.repeat([0, 1, -1], [30, 20, 5]), np.repeat([0.9, 0.4, 0], [45, 5, 5])
    summary = Summary(SimpleNamespace(noun="row"), labels, confidence, np.arange(55), "chosen")
    number, borderline = grounds_for_trust(summary, agreement, runner_up=1)
    assert f"is {verdict}:" in number and borderline.startswith("5 rows (10%) are borderline")
    assert bool(may_be_chance(2, agreement, 1)) == (verdict == "in doubt") and not may_be_chance(
        2, agreement, 3
    )
