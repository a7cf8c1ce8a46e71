"""A simulated participant as an LSL amplifier."""

import logging
import threading

import numpy as np

from bbci_online.dsp.steps import STEP_S, to_steps
from bbci_online.lsl.intent import IntentInlet
from bbci_online.lsl.outlets import EegOutlet, TextOutlet, local_clock
from bbci_online.simulation.brain import SAMPLES_PER_STEP, Brain, describe
from bbci_online.simulation.mind import Intent
from bbci_online.simulation.users import find_user

HURRIED_SPEED = 20
# Less than any reaction time: a hurried clock then changes nothing about when imagery starts.
_MOST_STEPS_AHEAD = 5
_ABANDONED_STEPS = to_steps(2)


def serve(user: str, name: str, seed: int | None, stop: threading.Event, announce: bool = True) -> None:
    """Streams until `stop`. Stamps follow the simulated clock, which gains on the real one while hurried."""
    brain, description = Brain(find_user(user), seed), describe(name)
    keys, outlet, intents = TextOutlet(f"{name}-markers", name), EegOutlet(description), IntentInlet(name)
    if announce:
        logging.getLogger(__name__).info("Simulating '%s' as the stream '%s'. Ctrl-C stops.", user, name)
    start = due = local_clock()
    seen_at_step, hurry = 0, False
    try:
        while not stop.wait(max(0.0, due - local_clock())):
            must_wait = hurry and brain.steps - seen_at_step >= _MOST_STEPS_AHEAD
            messages = intents.receive(1.0 if must_wait else 0.0)
            for message in messages:
                seen_at_step, hurry = round((message["seen_at"] - start) / STEP_S) + 1, message["hurry"]
                brain.intend(Intent(**message["intent"]), seen_at_step)
            if must_wait:
                hurry, due = hurry and bool(messages), local_clock()
                continue
            if brain.steps - seen_at_step == _ABANDONED_STEPS:
                brain.intend(Intent())
            indices = brain.steps * SAMPLES_PER_STEP + np.arange(1, SAMPLES_PER_STEP + 1)
            due += STEP_S / (HURRIED_SPEED if hurry else 1)
            samples, presses = brain.step()
            for press in presses:
                keys.push(press.label, start + (press.sample + 1) / description.sfreq - STEP_S)
            outlet.push(samples, start + indices / description.sfreq - STEP_S)
    finally:
        outlet.close()
        keys.close()
