"""What scripts and tablets rely on may grow, but nothing in interface.txt may go."""

import argparse
from importlib import import_module
from pathlib import Path

from qa import cli


def commands():
    for name, module in cli._modules().items():
        import_module(module).add_arguments(parser := argparse.ArgumentParser(add_help=False))
        yield f"steelwitness {name}"
        yield from (f"steelwitness {name} {flag}" for action in parser._actions for flag in action.option_strings)


def api(schema):
    for path, operations in schema["paths"].items():
        for method, operation in operations.items():
            yield f"{method.upper()} {path}"
            yield from (f"{method.upper()} {path} {each['name']}" for each in operation.get("parameters", ()))
    for name, shape in schema["components"]["schemas"].items():
        yield from (f"{name}.{field}" for field in shape.get("properties", ()))


def test_every_released_command_flag_route_and_field_is_still_there(client):
    released = set(Path(__file__).with_name("interface.txt").read_text().splitlines())
    assert not released - {*commands(), *api(client.get("/api/v1/schema/").json())}
