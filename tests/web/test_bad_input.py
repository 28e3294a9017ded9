"""Whatever a field holds, the answer is a refusal or a record, and the yard still opens."""

import json
import uuid

import pytest
from dispatching import TRACKS, file_of
from files import as_csv, rows_of

from railpull._model.settings import PLANNING_KEYS, STANDING_KEYS

LIST = file_of(as_csv(rows_of(TRACKS)))
ODD = [None, "", "*", "a\x00{b}\ud800", -1, 10**400, 1e308, float("nan"), [], [""], {"a": {}}]
SOUND = {
    "plan": {
        "lines": [{"type": "Zas", "quantity": 1, "to": "H", "rank": None, "where": ["track=S-1"]}],
        "named": [{"car": "S-1/1", "to": "H"}],
        "owed": False,
    },
    "supply": {"lines": [{"type": "Zas", "where": ["track=S-1"]}], "values": True},
    "park": {
        "file": {"name": "train", "text": "4711 Res"},
        "settings": {"train": None, "train-count-from": "rear"},
    },
    "export/csv": {"cars": ["S-1/1"], "entry": 1},
    "order": {"file": {"text": "Zas,1"}},
    "difference": {"file": LIST, "settings": {"since": "2026-01-01", "afresh": True}},
    "cars/hold": {"cars": ["S-1/1"], "reason": "r"},
    "cars/add": {"type": "A", "id": "", "track": "S-1", "length": 9, "since": None, "remark": ""},
    "cars/edit": {"cars": ["S-2/1"], "id": "", "type": "A", "length": 9, "since": None},
    "cars/remove": {"cars": ["S-1/9"], "mark": "1-a"},
    "cars/move": {"car": "S-2/1", "track": "S-2", "position": 2},
    "tracks": {"tracks": ["S-2"], "capacity": 9, "length": 99, "extra_cost": 1, "closed": False},
    "backups/restore": {"day": "2026-01-01", "file": None},
    "tracks/only": {"tracks": ["S-1"]},
    "sheets": {"proposal": "a"},
}
READS = ("plan", "supply", "park", "export/csv", "order", "difference")


def spoilt(node):
    """The node with one value replaced, in every way."""
    if isinstance(node, dict):
        for key, value in node.items():
            yield from ({**node, key: other} for other in (*ODD, *spoilt(value)))
    elif isinstance(node, list):
        yield from ([other] for other in (*ODD, *spoilt(node[0])))


def status(desk, route, body):
    if route not in READS and not route.endswith("outcome"):
        body = {"revision": desk.get("revision")["revision"], "request": uuid.uuid4().hex, **body}
    content, headers = json.dumps(body), {"Content-Type": "application/json"}
    return desk.client.post(f"{desk.url}/{route}", content=content, headers=headers).status_code


@pytest.mark.parametrize("route", SOUND)
def test_odd_values(desk, route):
    assert {status(desk, route, body) for body in spoilt(SOUND[route])} <= {200, 409, 422}
    assert desk.get()["tracks"] and desk.get("entries")
    assert desk.client.get(f"{desk.url}/export/xlsx").status_code == 200


def test_odd_departures(desk):
    route = f"sheets/{desk.print(desk.plan(('Zas', 1)))}/outcome"
    sound = {"left": ["S-1/1"], "took": [{"car": "S-1/2", "to": "H"}]}
    sound |= {"put": [{"cars": ["S-2/1"], "track": "S-1"}]}
    assert {status(desk, route, body) for body in spoilt(sound)} == {200, 422}


@pytest.mark.parametrize("text", ["", "\x00", "=", "a=", "type<3", "since<today+99999", "{a}=b"])
def test_odd_queries(desk, text):
    assert desk.client.get(f"{desk.url}/find", params={"q": text}).status_code == 200
    for key in ("from", "to", "by"):
        assert desk.client.get(f"{desk.url}/report/json", params={key: text}).status_code == 422


@pytest.mark.parametrize("value", ODD, ids=lambda value: ascii(value)[:12])
def test_odd_settings(desk, value):
    for key in STANDING_KEYS:
        assert status(desk, "settings", {"settings": {key: value}}) in (200, 422)
    for key in PLANNING_KEYS:
        assert status(desk, "difference", {"file": LIST, "settings": {key: value}}) in (200, 422)
    assert desk.get()["tracks"] and desk.plan(("Zas", 1)).status_code in (200, 409, 422)


@pytest.mark.parametrize("number", [0, -1, 1, 10**30])
def test_odd_numbers(desk, number):
    assert desk.client.get(f"{desk.url}/entries/{number}/documents/html").status_code == 422
    assert desk.attempt(f"sheets/{number}/done").status_code == 422
