"""The shapes of requests, as /openapi.json shows them."""

import datetime
from typing import Annotated, Any, Literal

from pydantic import Field, StrictInt

from railpull._web.schemas import File, Settings, Strict

Text = Annotated[str, Field(max_length=300)]
Names = Annotated[list[Text], Field(max_length=10_000)]
Number = Annotated[int, Field(ge=0, lt=2**31)]


class Keyed(Strict):
    request: Annotated[str, Field(min_length=1, max_length=100, pattern=r"^[ -~]+$")] = Field(
        description="Any key that is new. A request that repeats it is recorded only once."
    )


class Write(Keyed):
    revision: Number = Field(description="The revision that the change was made against.")


class Listed(Strict):
    file: File
    settings: Settings = None


class NewYard(Listed, Keyed):
    name: Text
    tracks: File | None = Field(None, description="The list of capacities, ends and extra costs.")


class NewerList(Listed, Write):
    pass


class TrackList(Write):
    file: File


class OrderLine(Strict):
    type: Text
    quantity: Annotated[StrictInt, Field(ge=0, le=10**6)]
    to: Text = ""


class NamedCar(Strict):
    car: Text
    to: Text = ""


class Order(Strict):
    lines: list[OrderLine] = Field([], max_length=1000)
    named: list[NamedCar] = Field([], max_length=1000)
    partial: bool = Field(False, description="If cars are short, send as many as possible.")


class Print(Write):
    proposal: Text = Field(description="From the answer that showed the pull or the parking.")


class Done(Write):
    left: Names = Field([], description="The cars of a pull that stayed where they were.")


class Cars(Write):
    cars: Names = Field(description="By number, or as TRACK/POSITION.")


class Hold(Cars):
    reason: Text = ""
    immovable: bool = False


class Placed(Write):
    track: Text
    position: Number = 1


class Move(Placed):
    car: Text


class Add(Placed):
    type: Text
    id: Text = ""
    length: float | None = None
    since: datetime.date | None = None
    remark: Text = ""


class Edit(Cars):
    """Only the facts that are given change."""

    id: Text = ""
    type: Text = ""
    length: float | None = None
    since: datetime.date | None = None
    remark: Text = ""


class Dating(Write):
    since: datetime.date


class Tracks(Write):
    tracks: Names


class TrackFacts(Tracks):
    """Only the facts that are given change. A new name adds a track."""

    capacity: Number | None = None
    length: float | None = None
    ends: Literal["head", "both"] = "head"
    extra_cost: float = 0
    closed: bool = False


class NewSettings(Write):
    settings: Annotated[dict[Text, Any], Field(description="By key. null unsets one.")]
