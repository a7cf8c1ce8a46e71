"""Errors name the command line's options; an operator at the console needs the field instead."""

import re

_FIELDS = {
    r"as in --classes (\S+?)\.$": r"as in \1, under 'Class markers' in step 3.",
    r"with --classes\b": "under 'Class markers' in step 3",
    r"give one with --model\b": "load one in step 3",
    r"(?<= )--(method|classifier) ": r"the \1 ",
    r"(?<= )--(groups|others|disturbance) (\S+?)(?=[.,]?( |$))": r"\1=\2 under 'More'",
}


def in_console_words(message: str) -> str:
    for option, field in _FIELDS.items():
        message = re.sub(option, field, message)
    return message
