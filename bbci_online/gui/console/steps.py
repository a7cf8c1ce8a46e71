"""The five steps."""

CONNECT, CHECK, CALIBRATE, TRAIN, FEEDBACK = range(5)
PURPOSES = {
    "Connect": "Choose the source and name the participant.",
    "Check": "Mend the marked electrodes until the traces are calm.",
    "Calibrate": "The participant imagines movements on cue.",
    "Train": "The computer learns to tell the movements apart.",
    "Feedback": "The participant steers, plays and spells.",
}
