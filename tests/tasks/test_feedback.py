from collections import Counter

import numpy as np
import pytest

from bbci_online.dsp.steps import STEP_S
from bbci_online.session.paradigms import load_task
from bbci_online.tasks.base import Context, Phase
from bbci_online.tasks.registry import TASKS


def make(name, classes=("left", "right"), **options):
    return TASKS[name].create(load_task(name, **options), Context(classes, np.random.default_rng(0)))


def play(task, control):
    """(time, label) of each event."""
    events, step = [], 0
    while not task.done:
        step += 1
        events += [(step * STEP_S, event.label) for event in task.step(control(task.snapshot()))]
    return events


def toward_target(screen):
    return [{"left": -1, "right": 1}.get(screen.target, 0)]


def test_calibration_is_balanced_and_timed_as_in_the_paper():
    events = play(make("calibration", trials_per_class=12), lambda screen: [0])
    assert Counter(label for _, label in events) == {"left": 12, "right": 12, "foot": 12, "rest": 36, "break": 1}
    times = np.array([time for time, _ in events[:48]])
    np.testing.assert_allclose(times[1::2] - times[::2], 3.5, atol=0.021)
    assert np.all(np.abs(times[2::2] - times[1:-1:2] - 2) <= 0.271)


def test_the_rate_cursor_is_released_after_750_ms():
    task = make("cursor-rate")
    events = play(task, toward_target)
    assert (events[1][1], events[1][0] - events[0][0]) == ("release", pytest.approx(0.75, abs=0.021))
    assert (task.score().trials, task.score().accuracy) == (25, 1)
    assert task.score().itr_bits_per_min == pytest.approx(25 * 60 / (events[-1][0] + 0.32 - events[0][0]))


def test_the_position_cursor_is_armed_only_after_500_ms_in_the_centre():
    assert "armed" not in [label for _, label in play(make("cursor-position", trials=1), toward_target)]
    events = play(make("cursor-position", trials=1), lambda screen: toward_target(screen) if screen.active else [0])
    assert (events[1][1], events[1][0] - events[0][0]) == ("armed", pytest.approx(0.5, abs=0.021))
    assert events[-1][1] == "hit"


def test_the_basket_has_three_fields():
    task = make("basket", trials=6)
    play(task, toward_target)
    assert Counter((trial.target, trial.outcome) for trial in task.log) == {
        ("left", "hit"): 2,
        ("middle", "hit"): 2,
        ("right", "hit"): 2,
    }


def test_a_time_out_never_raises_the_itr():
    def itr(last_control):
        task = make("cursor-rate", trials=10)
        play(task, lambda screen: [toward_target(screen)[0] * (last_control if screen.trial == 10 else 1)])
        return task.score().itr_bits_per_min

    assert itr(0) < itr(-1) < itr(1)


def test_the_left_hand_steers_left_whichever_class_is_first():
    task = make("cursor-rate", ("right", "left"), trials=4)
    play(task, lambda screen: [-toward_target(screen)[0]])
    assert (task.fields, task.score().accuracy) == (("left", "right"), 1)


@pytest.mark.parametrize("n_classes", [3, 6])
def test_each_of_many_classes_has_a_target(n_classes):
    classes = tuple("abcdef"[:n_classes])
    task = make("cursor-rate", classes, trials=12)
    play(task, lambda screen: [float(name == screen.target) for name in classes])
    score = task.score()
    assert {trial.target for trial in score.log} == set(classes)
    assert score.itr_bits_per_min == pytest.approx(np.log2(n_classes) * 12 * 60 / score.duration_s)


def test_an_interrupted_trial_is_void_and_comes_again():
    task = make("cursor-rate", trials=2)
    while task.phase is not Phase.TRIAL:
        task.step([0])
    assert [event.label for event in task.interrupt()] == ["void"]
    play(task, toward_target)
    assert sorted(trial.target for trial in task.log) == ["left", "right"]


def test_detections_and_false_alarms_are_counted():
    task = make("readiness-cross", trials=2, ready_s=0)
    for step in range(400):
        if step in (100, 300):
            task.press("right", 0)
        task.step([1, 1 if 90 <= step < 105 or 200 <= step < 205 else -1])
        if task.done:
            break
    score = task.score()
    assert (score.accuracy, score.detection.detection_rate) == (1, 0.5)
    assert score.detection.false_alarms_per_min == pytest.approx(60 / score.duration_s)
