"""Lists all that a program may rely on, one fact a line. `pin.py` saves them for a release.

It uses railpull as such a program would. Its only private name is the group of the commands.
"""

import contextlib
import inspect
import json
import re
import subprocess
import sys
import tempfile
import uuid
from pathlib import Path

import click
import httpx2
from click.testing import CliRunner

import railpull
from railpull._cli.app import app

# The first release has a plain pull. The second adds destinations, waiting, room and a train.
FIRST, SECOND = Path(__file__).with_name("0.1"), Path(__file__).with_name("0.2")
YARD, ORDER, SETTINGS, PLAN = (
    FIRST / name for name in ("yard.csv", "order.csv", "settings.toml", "plan.json")
)
TODAY = "2026-03-02"
SAMPLES = {"list": ["type=2"], "float": 1.5, "bool": True, "str": "x", "int": 2}
CHOICES = {
    "count-from": "rear",
    "date-order": "day-first",
    "encoding": "cp1250",
    "language": "de",
    "method": "auto",
    "prefer": "oldest",
    "today": TODAY,
}


def run(*words):
    """Runs a command that must succeed, and returns what it printed."""
    result = CliRunner().invoke(app, list(map(str, words)), catch_exceptions=False)
    assert result.exit_code == 0, result.output
    return result.stdout


def run_json(*words):
    return json.loads(run(*words, "--json"))


@contextlib.contextmanager
def serving(folder):
    """Gives a client of a server whose ledgers are in this folder."""
    command = [sys.executable, "-m", "railpull", "serve", "--port=0", f"--today={TODAY}"]
    with subprocess.Popen([*command, "--data", folder], stdout=subprocess.PIPE) as server:
        try:
            url = re.search(r"http://\S+", server.stdout.readline().decode())[0]
            with httpx2.Client(base_url=url, timeout=None, trust_env=False) as client:
                yield client
        finally:
            server.terminate()


def guard(client, yard):
    """Returns the fields that every write to a yard carries."""
    revision = client.get(f"{yard}/revision").json()["revision"]
    return {"revision": revision, "request": uuid.uuid4().hex}


def upload(name):
    return {"name": name, "text": (SECOND / name).read_text("utf-8")}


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
        own = [base for base in thing.__mro__ if base.__module__.startswith("railpull")]
        for member in {
            key for base in own for key in (*vars(base), *inspect.get_annotations(base))
        }:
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


def settings(flags):
    """A key has the kind of the first sample that a settings file may give it."""
    for key in {flag.removeprefix("--") for flag in flags if flag.startswith("--")}:
        samples = {"str": CHOICES[key]} if key in CHOICES else SAMPLES
        for kind, value in samples.items():
            with contextlib.suppress(railpull.InputError):
                railpull.read_settings(f"{key} = {json.dumps(value)}".encode())
                yield f"setting {key} {kind}"
                break


def printed_json(folder):
    yard, options = SECOND / "yard.csv", ["--settings", SECOND / "settings.toml"]
    ledger = folder / "printed.db"
    commands = [
        ("plan", [YARD, ORDER, "--settings", SETTINGS]),
        ("plan", [yard, SECOND / "order.csv", *options]),
        ("compare", [YARD, ORDER, "--settings", SETTINGS]),
        ("check", [YARD, PLAN]),
        ("check", [yard, SECOND / "plan.json", *options]),
        ("check", [yard, SECOND / "parking.json", *options]),
        ("park", [yard, SECOND / "train.csv", *options]),
        ("show", [YARD, "--settings", SETTINGS]),
        ("show", [yard, *options]),
        ("study", ["all", "--instances=2", "--processes=1"]),
        ("study year", ["--instances=2", "--processes=1", "--days=7"]),
        ("ledger import", [ledger, yard, *options]),
        ("ledger import", [ledger, YARD, "--dry-run"]),
        ("ledger settings", [ledger]),
    ]
    for command, words in commands:
        document = run_json(*command.split(), *words)
        kind = " parking" if SECOND / "parking.json" in words else ""
        yield from keys(document, f"json {command}{kind} ")


def api(client):
    description = client.get("/openapi.json").json()
    for route, methods in description["paths"].items():
        for method, operation in methods.items():
            yield f"route {method} {route}"
            yield from request_fields(f"{method} {route}", operation, description)
    yard = {"yard": {"name": "yard.csv", "text": YARD.read_text()}}
    order = {"order_file": {"text": ORDER.read_text()}}
    plan = {"plan": json.loads(PLAN.read_text())}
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
        yield from answer_facts(name, answer)


def answer_facts(name, answer):
    yield f"status {name} {answer.status_code}"
    if "/documents/" not in name and "/export/" not in name and "/backup" not in name:
        document = {key: value for key, value in answer.json().items() if key != "report"}
        yield from keys(document, f"answer {name} ")


def request_fields(route, operation, description):
    """A request may gain only fields that can be left out."""

    def fields(schema, path):
        if "$ref" in schema:
            schema = description["components"]["schemas"][schema["$ref"].rpartition("/")[2]]
        for choice in schema.get("anyOf", ()):
            yield from fields(choice, path)
        if "items" in schema:
            yield from fields(schema["items"], f"{path}[]")
        if "properties" in schema:
            yield f"requires {path} ({', '.join(sorted(schema.get('required', ())))})"
        for name, field in schema.get("properties", {}).items():
            yield f"field {path}.{name}"
            yield from fields(field, f"{path}.{name}")

    for parameter in operation.get("parameters", ()):
        if parameter["in"] == "query":
            yield f"query {route} {parameter['name']}"
    if body := operation.get("requestBody"):
        yield from fields(body["content"]["application/json"]["schema"], f"{route} body")


def day_at_the_page(client):
    """Calls every route under /api/yards. Returns the facts of the answers, and of the log."""
    facts, yard = [], "/api/yards"

    def call(method, route, expect=200, **request):
        answer = client.request(method, yard + route, **request)
        assert answer.status_code == expect, f"{route}: {answer.text}"
        name = "yards" if yard == "/api/yards" else "yards/ID"
        name += re.sub(r"(proposals|entries|sheets)/[^/]+", r"\1/N", route)
        facts.extend(answer_facts(name if expect == 200 else f"{name} refused", answer))
        return answer

    def get(route="", **query):
        return call("GET", route, params=query)

    def post(route, expect=200, **body):
        return call("POST", route, expect, json=body).json()

    def write(route, **body):
        return post(route, **guard(client, yard), **body)

    listed = {"file": upload("yard.csv")}
    post("/look", **listed)
    post("/difference", **listed)
    post("/example", request="example")
    made = post("", **listed, name="Depot", tracks=upload("tracks.csv"), request="new")
    get()
    yard += f"/{made['id']}"

    write("/settings", settings={"max-wait": 90, "lead-cars": 4})
    write("/tracks/import", file=upload("tracks.csv"))
    write("/tracks", tracks=["5"], capacity=3, length=70, ends="both", extra_cost=1, closed=False)
    write("/tracks/only", tracks=["1", "2", "3", "4"])
    write("/tracks/remove", tracks=["5"])
    post("/order", file=upload("order.csv"))
    post("/plan", 409, lines=[{"type": "A", "quantity": 9}])
    lines = [{"type": "A", "quantity": 9, "to": "Hall 1"}, {"type": "D", "quantity": 1}]
    pull = post("/plan", lines=lines, named=[{"car": "TEST 6", "to": "Paint"}], partial=True)
    get(f"/proposals/{pull['proposal']}/rules-of-thumb", revision=pull["revision"])
    sheet = write("/sheets", proposal=pull["proposal"])["sheet"]
    get()
    done = write(f"/sheets/{sheet}/done", left=["TEST 6"])
    for ending in ("cancel", "done"):
        parking = post("/park", file=upload("train.csv"))
        sheet = write("/sheets", proposal=parking["proposal"])["sheet"]
        get()
        write(f"/sheets/{sheet}/{ending}")

    write("/tracks", tracks=["6", "7"])
    write("/cars/hold", cars=["TEST 4"], reason="brake", immovable=True)
    write("/cars/release", cars=["TEST 4"])
    write("/cars/add", type="A", id="TEST 30", length=9, since=TODAY, remark="new", track="6")
    write("/cars/edit", cars=["TEST 30"], id="TEST 31", type="B", length=8, since=None, remark="")
    write("/cars/date", since=TODAY)
    write("/cars/move", car="TEST 31", track="7", position=1)
    write("/cars/remove", cars=["TEST 31"])
    write("/undo")
    post("/undo", 409, revision=1, request="stale")
    post("/cars/hold", 422, **guard(client, yard), cars=["NO SUCH CAR"])
    post("/difference", **listed)
    write("/import", **listed)

    get("/revision")
    get("/entries", before=99, count=50)
    get(f"/entries/{done['number']}")
    for kind in ("html", "svg", "xlsx", "csv", "json"):
        get(f"/entries/{done['number']}/documents/{kind}", language="de")
    for kind in ("xlsx", "csv", "json"):
        get(f"/export/{kind}", entry=1)
    with tempfile.TemporaryDirectory() as folder:
        (backup := Path(folder, "backup.db")).write_bytes(get("/backup").content)
        facts.extend(keys(run_json("ledger", "log", backup), "json ledger log "))
    write("/remove")
    return facts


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
    commands = set(command_line())
    flags = [fact.split()[-1] for fact in commands if fact.startswith("flag ")]
    facts = {*library(), *commands, *settings(flags), *tables()}
    with tempfile.TemporaryDirectory() as folder, serving(Path(folder, "data")) as client:
        return {*facts, *printed_json(Path(folder)), *api(client), *day_at_the_page(client)}
