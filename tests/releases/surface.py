"""Lists all that a program may rely on, one fact a line. Run it to pin a new release."""

import inspect
import json
import tempfile
from pathlib import Path

import click
from click.testing import CliRunner
from fastapi.testclient import TestClient

import railpull
from railpull._cli.app import app
from railpull._read.settings import KEYS
from railpull._web.app import create_app
from railpull._web.defaults import Defaults

SAVED = Path(__file__).with_name("0.1")
YARD, ORDER, SETTINGS, PLAN = (
    str(SAVED / name) for name in ("yard.csv", "order.csv", "settings.toml", "plan.json")
)
COMMANDS = {
    "plan": [YARD, ORDER, "--settings", SETTINGS],
    "compare": [YARD, ORDER, "--settings", SETTINGS],
    "check": [YARD, PLAN],
    "show": [YARD, "--settings", SETTINGS],
    "study": ["all", "--instances=2", "--processes=1"],
}


def library():
    for name in railpull.__all__:
        thing = getattr(railpull, name)
        yield f"name {name}"
        if not inspect.isclass(thing):
            yield from arguments(name, thing)
            continue
        yield from (f"base {name} {base.__name__}" for base in thing.__mro__[1:-1])
        if issubclass(thing, tuple):  # it may be unpacked, so it cannot even gain a field
            yield f"fields {name} {' '.join(thing._fields)}"
        if not issubclass(thing, Exception) or "__init__" in vars(thing):
            yield from arguments(name, thing)
        for member in {*vars(thing), *getattr(thing, "__annotations__", ())}:
            if not member.startswith("_"):
                yield f"member {name}.{member}"
                if inspect.isroutine(getattr(thing, member, None)):
                    yield from arguments(f"{name}.{member}", getattr(thing, member))


def arguments(name, function):
    """An argument may be added only with a default, and may keep its default only as it is."""
    parameters = inspect.signature(function).parameters.values()
    required = [p.name for p in parameters if p.default is p.empty and p.kind is not p.VAR_KEYWORD]
    yield f"requires {name}({', '.join(required)})"
    for place, parameter in enumerate(parameters):
        where = place if parameter.kind is parameter.POSITIONAL_OR_KEYWORD else "keyword"
        default = "" if parameter.default is parameter.empty else f"={parameter.default!r}"
        yield f"argument {name}({parameter.name}{default}) {where}"


def command_line(group=app, path="railpull"):
    for name, command in group.commands.items():
        if isinstance(command, click.Group):
            yield from command_line(command, f"{path} {name}")
        operands = [p for p in command.params if isinstance(p, click.Argument)]
        yield from (f"operand {path} {name} {at}" for at in range(len(operands)))
        yield f"requires {path} {name} {sum(operand.required for operand in operands)} operands"
        for option in (p for p in command.params if isinstance(p, click.Option)):
            yield from (
                f"flag {path} {name} {flag}" for flag in option.opts + option.secondary_opts
            )


def printed_json():
    for command, words in COMMANDS.items():
        result = CliRunner().invoke(app, [command, *words, "--json"], catch_exceptions=False)
        yield from keys(json.loads(result.stdout), f"json {command} ")


def api():
    client = TestClient(create_app(Defaults(), ["testserver"]))
    for route, methods in client.get("/openapi.json").json()["paths"].items():
        yield from (f"route {method} {route}" for method in methods)
    yard = {"yard": {"name": "yard.csv", "text": Path(YARD).read_text()}}
    order = {"order_file": {"text": Path(ORDER).read_text()}}
    plan = {"plan": json.loads(Path(PLAN).read_text())}
    answers = {
        "start": client.get("/api/start"),
        "example": client.get("/api/example"),
        "yard": client.post("/api/yard", json=yard),
        "preview": client.post("/api/preview", json=yard),
        "order": client.post("/api/order", json=yard | order),
        "plan": client.post("/api/plan", json=yard | {"order": {"A": 1}, "settings": {}}),
        "short": client.post("/api/plan", json=yard | order),
        "bad": client.post("/api/plan", json={}),
        "documents": client.post("/api/documents/json", json=yard | plan),
        "next-inventory": client.post("/api/next-inventory", json=yard | plan),
    }
    for name, answer in answers.items():
        yield f"status {name} {answer.status_code}"
        document = {key: value for key, value in answer.json().items() if key != "report"}
        yield from keys(document, f"answer {name} ")


def tables():
    import openpyxl

    plan = railpull.read_plan(PLAN, railpull.read_yard(YARD))
    with tempfile.TemporaryDirectory() as folder:
        for name in ("plan.csv", "plan.xlsx"):
            railpull.write_plan(plan, Path(folder, name))
        header = Path(folder, "plan.csv").read_text("utf-8-sig").splitlines()[0].split(",")
        yield from (f"column plan.csv {at} {title}" for at, title in enumerate(header))
        yield from (f"sheet {s.title}" for s in openpyxl.load_workbook(Path(folder, "plan.xlsx")))


def keys(node, path):
    if isinstance(node, dict):
        for key, value in node.items():
            yield f"{path}.{key}"
            yield from keys(value, f"{path}.{key}")
    elif isinstance(node, list):
        for value in node:
            yield from keys(value, f"{path}[]")


def surface():
    settings = (f"setting {key} {kind.__name__}" for key, kind in KEYS.items())
    return {*library(), *command_line(), *settings, *printed_json(), *api(), *tables()}


if __name__ == "__main__":
    print(*sorted(surface()), sep="\n")
