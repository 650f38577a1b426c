"""The `steelwitness` command. Each command is a module of `qa.commands`; any other word goes to Django."""

import argparse
import io
import json
import os
import pkgutil
import sys
from collections.abc import Sequence
from importlib import import_module
from types import ModuleType

from qa import commands
from tolerances import words
from tolerances.errors import Refused

EXIT_FAILED = 1
EXIT_REFUSED = 2


def _modules() -> dict[str, str]:
    """Command names to module names: `import` lives in `import_`."""
    names = (module.name for module in pkgutil.iter_modules(commands.__path__))
    return {name.rstrip("_").replace("_", "-"): f"{commands.__name__}.{name}" for name in names}


def _common_options() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(add_help=False, allow_abbrev=False)
    parser.add_argument("--json", action="store_true", help="print one JSON document and nothing else")
    parser.add_argument("--language", choices=words.LANGUAGES, help="the language of messages and reports")
    return parser


def _overview() -> str:
    lines = [f"  {name:<14}{import_module(module).__doc__}" for name, module in _modules().items()]
    usage = "usage: steelwitness COMMAND [--json] [--language en|uk] ..."
    return "\n".join([usage, "", *lines, "", "Django's own commands, such as changepassword, work too."])


def _run(name: str, command: ModuleType, arguments: list[str], common: argparse.Namespace) -> int:
    parser = argparse.ArgumentParser(f"steelwitness {name}", description=command.__doc__, parents=[_common_options()])
    command.add_arguments(parser)
    options = parser.parse_args(arguments, common)
    commands.speak(options.language or "en")
    output: commands.Output = command.run(options)
    if options.json:
        print(json.dumps(output.document, ensure_ascii=False))
    else:
        for line in output.lines:
            print(line)
    for note in output.notes:
        print(note, file=sys.stderr if options.json else sys.stdout)
    return output.exit_code


def _outage_text(error: Exception) -> str:
    from django.apps import apps

    if not apps.ready:
        return ""
    from inspections.services.outages import outage_of

    outage = outage_of(error)
    return outage.text if outage else ""


def main(argv: Sequence[str] | None = None) -> int:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")
    common, arguments = _common_options().parse_known_args(sys.argv[1:] if argv is None else argv)
    if not arguments or arguments in (["-h"], ["--help"], ["help"]):
        print(_overview())
        return 0
    try:
        if module := _modules().get(arguments[0]):
            return _run(arguments[0], import_module(module), arguments[1:], common)
        return commands.run_django_command(arguments, known=list(_modules()))
    except Refused as refusal:
        print(refusal, file=sys.stderr)
        return EXIT_REFUSED
    except commands.BrokeOff as cause:
        print(cause, file=sys.stderr)
        return EXIT_FAILED
    except BrokenPipeError:
        # The reader, such as `head`, has seen enough; keep Python from complaining at exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0
    except Exception as error:
        if not (text := _outage_text(error)):
            raise
        print(f"{text}\n{error}", file=sys.stderr)
        return EXIT_FAILED
