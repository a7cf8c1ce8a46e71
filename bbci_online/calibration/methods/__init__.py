"""A method turns a `Problem` into something `Learnt`."""
