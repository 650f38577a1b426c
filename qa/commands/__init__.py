"""One module per command: a one-line docstring, `add_arguments(parser)` and `run(options) -> Output`.

A module imports Django and other heavy libraries inside `run`, so that every command starts fast.
"""

import argparse
import gettext
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from tolerances import words
from tolerances.errors import Refused, suggestion

LOCALE = Path(__file__).parent.parent / "locale"


@dataclass
class Output:
    document: Any  # for --json
    lines: Iterable[str]  # for people
    exit_code: int = 0
    notes: Sequence[str] = ()  # for people too, and with --json on standard error


class BrokeOff(Exception):
    """The work could not be finished, through no fault of the input."""


def existing_file(text: str) -> Path:
    if not Path(text).is_file():
        raise argparse.ArgumentTypeError(f"{text}: there is no such file")
    return Path(text)


def speak(language: str) -> None:
    catalogue = gettext.translation("django", LOCALE, [language], fallback=True)
    words.install(catalogue.gettext, lambda: language)


def run_django_command(arguments: list[str], known: list[str]) -> int:
    from django.core.management import execute_from_command_line, get_commands

    from qa.start import open_database, set_up

    set_up()
    name = arguments[0]
    if name not in get_commands() and name != "help" and not name.startswith("-"):
        raise Refused(f"There is no command “{name}”." + suggestion(name, [*known, *get_commands()]))
    if name not in ("makemigrations", "migrate", "showmigrations", "makemessages", "check", "help"):
        open_database()
    execute_from_command_line(["steelwitness", *arguments])
    return 0
