"""Pins the installed railpull as a release: `python tests/releases/pin.py tests/releases/0.3`.

The folder must have the lists and the settings, as that of the last release has. This adds saved
work, a ledger with an open sheet, and the facts of `surface.py`. None of them may change later.
"""

import json
import shutil
import sys
import tempfile
from pathlib import Path

from surface import TODAY, guard, run, run_json, serving, surface


def save_work(release):
    yard, options = release / "yard.csv", ["--settings", release / "settings.toml"]
    run("plan", yard, release / "order.csv", *options, "-o", release / "plan.json")
    run("park", yard, release / "train.csv", *options, "-o", release / "parking.json")


def save_ledger(release, scratch):
    """Saves the ledger, and what it gives now and after each piece of work."""
    ledger, saved = scratch / "yard.db", release / "yard.db"
    run("ledger", "import", ledger, release / "yard.csv", "--settings", release / "settings.toml")
    with serving(scratch) as client:
        yard = "/api/yards/" + client.get("/api/yards").json()["yards"][0]["id"]
        lines = [{"type": "A", "quantity": 2, "to": "Hall 1"}, {"type": "D", "quantity": 1}]
        proposal = client.post(f"{yard}/plan", json={"lines": lines}).json()["proposal"]
        body = {"proposal": proposal, **guard(client, yard)}
        entry = client.post(f"{yard}/sheets", json=body).json()["number"]
        shutil.copy(ledger, saved)
        contents = {
            "log": run_json("ledger", "log", ledger),
            "settings": run_json("ledger", "settings", ledger),
            "tracks": run_json("show", ledger)["tracks"],
            "steps": client.get(f"{yard}/entries/{entry}/documents/json").json()["steps"],
        }
        client.post(f"{yard}/sheets/1/done", json=guard(client, yard)).raise_for_status()
    contents["after the sheet"] = run_json("show", ledger)["tracks"]
    for work in ("plan.json", "parking.json"):
        shutil.copy(saved, ledger)
        run("apply", ledger, release / work, f"--today={TODAY}")
        contents[f"after {work}"] = run_json("show", ledger)["tracks"]
    lines = (f"{json.dumps(key)}: {json.dumps(value)}" for key, value in contents.items())
    (release / "contents.json").write_text("{\n" + ",\n".join(lines) + "\n}\n", "utf-8")


if __name__ == "__main__":
    folder = Path(sys.argv[1])
    save_work(folder)
    with tempfile.TemporaryDirectory() as temporary:
        save_ledger(folder, Path(temporary))
    (folder / "surface.txt").write_text("".join(f"{fact}\n" for fact in sorted(surface())), "utf-8")
