"""Tasks as state machines: a control value in, events and a snapshot out."""
