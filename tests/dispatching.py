"""Works a yard through the routes behind the page."""

import base64
import uuid

import httpx2
from fastapi.testclient import TestClient

from railpull._web.app import create_app
from railpull._web.defaults import Defaults
from railpull._web.yard_store import YardFolder

TRACKS = {"S-1": ["Zas", "Eanos", "Eanos"], "S-2": ["Eanos", "Eanos", "Res"]}


def client_of(folder, token=None, served=None, **defaults):
    app = create_app(Defaults(**defaults), ["testserver"], YardFolder(folder, served), token)
    return TestClient(app)


def client_at(address):
    """A client of a running server, such as the one that a browser is using."""
    return httpx2.Client(base_url=address, trust_env=False, timeout=60)


def file_of(data, name="yard.csv"):
    data = data.encode() if isinstance(data, str) else data
    return {"name": name, "base64": base64.b64encode(data).decode()}


def new_yard(client, data, name="Depot", **more):
    body = {"name": name, "file": file_of(data), "request": uuid.uuid4().hex, **more}
    return client.post("/api/yards", json=body)


def fine(answer):
    assert answer.status_code == 200, answer.text
    return answer.json()


class Dispatcher:
    def __init__(self, client, yard_id):
        self.client, self.id, self.url = client, yard_id, f"/api/yards/{yard_id}"

    @classmethod
    def starting(cls, client, data, **more):
        return cls(client, fine(new_yard(client, data, **more))["id"])

    def page_address(self, tab="pull"):
        return f"{self.client.base_url}#{self.id}/{tab}"

    def get(self, route=""):
        return fine(self.client.get(f"{self.url}/{route}".rstrip("/")))

    def post(self, route, **body):
        return self.client.post(f"{self.url}/{route}", json=body)

    def attempt(self, route, **body):
        """A write against the present revision, with a new key, unless these are given."""
        guard = {"revision": self.get("revision")["revision"], "request": uuid.uuid4().hex}
        return self.post(route, **guard | body)

    def write(self, route, **body):
        return fine(self.attempt(route, **body))

    def plan(self, *lines, **more):
        """Each line is a type, a quantity and perhaps a destination."""
        lines = [dict(zip(("type", "quantity", "to"), line, strict=False)) for line in lines]
        return self.post("plan", lines=lines, **more)

    def park(self, rows):
        return self.post("park", file=file_of(rows, "train.csv"))

    def print(self, proposed):
        return self.write("sheets", proposal=fine(proposed)["proposal"])["sheet"]

    def types(self):
        return {t["name"]: [car["type"] for car in t["cars"]] for t in self.get()["tracks"]}

    def numbers(self):
        return {t["name"]: [car["id"] for car in t["cars"]] for t in self.get()["tracks"]}

    def car(self, number):
        return next(c for t in self.get()["tracks"] for c in t["cars"] if c["id"] == number)
