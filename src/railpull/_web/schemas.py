"""The shapes that /openapi.json shows: those that routes share, and those of the stateless ones.

A body that only one route of the yards takes stands beside that route.
"""

import base64
from typing import Annotated, Any, Literal

from pydantic import BaseModel, ConfigDict, Field, StrictFloat, StrictInt

from railpull._model.errors import InputError
from railpull._model.settings import PLANNING_KEYS, SETTINGS
from railpull._read.cells.source import Source, load

_JSON_TYPES = {list: "array", float: "number", int: "integer", bool: "boolean", str: "string"}


class Strict(BaseModel):
    model_config = ConfigDict(extra="forbid")


class File(Strict):
    """A file's name, which is only used in messages, and either its bytes or its text."""

    name: Annotated[str, Field(max_length=255)] = "the file"
    base64: str | None = None
    text: str | None = None

    @classmethod
    def of(cls, source: Source) -> "File":
        return cls(name=source.name, base64=base64.b64encode(source.data).decode())

    def source(self) -> Source:
        if (self.base64 is None) == (self.text is None):
            raise InputError(f"{self.name}: give its content as either base64 or text.")
        try:
            data = (self.text or "").encode("utf-8-sig" if self.text else "utf-8")
            return load(Source(self.name, data or base64.b64decode(self.base64 or "")))
        except ValueError:
            raise InputError(f"{self.name} is not encoded properly. Encode it again.") from None


Settings = Annotated[
    dict[str, Any] | None,
    Field(
        description="Flags by name, as in a settings file. Each wins over the server's own.",
        json_schema_extra={
            "properties": {key: {"type": _JSON_TYPES[SETTINGS[key].kind]} for key in PLANNING_KEYS}
        },
    ),
]


Text = Annotated[str, Field(max_length=300)]
Names = Annotated[list[Text], Field(max_length=10_000)]
Number = Annotated[int, Field(ge=0, lt=2**31)]
Key = Annotated[str, Field(min_length=1, max_length=100, pattern=r"^[ -~]+$")]


class Keyed(Strict):
    request: Key = Field(
        description="Any key that is new. A request that repeats it is recorded only once."
    )


class Write(Keyed):
    revision: Number = Field(description="The revision that the change was made against.")
    mark: Key | None = Field(
        None,
        description="That state's mark. With it, only what the write concerns must be as then.",
    )


class Upload(Strict):
    file: File
    settings: Settings = None


class YardRequest(Strict):
    yard: File | None = Field(None, description="If left out, the server's own yard list.")
    tracks: File | None = Field(None, description="The list of ends and extra costs.")
    settings: Settings = None


class OrderRequest(YardRequest):
    order_file: File


class PlanRequest(YardRequest):
    order: dict[str, StrictInt | StrictFloat] = Field(
        {}, description="Quantities by type or pattern of types."
    )
    order_file: File | None = Field(None, description="Added to `order`.")
    destinations: dict[str, dict[str, StrictInt]] = Field(
        {}, description="Quantities by destination and type. They are added to `order`."
    )


class SavedPlanRequest(YardRequest):
    plan: dict[str, Any] = Field(description="A saved plan. It is audited against the yard.")


class _Answer(BaseModel):
    model_config = ConfigDict(extra="allow")


class Car(_Answer):
    id: str
    type: str
    position: int


class Block(_Answer):
    track: str
    end: Literal["head", "rear"]
    first: int
    last: int
    cost: float
    cars: list[Car]


class Step(_Answer):
    action: Literal["pick", "set"]
    track: str
    end: Literal["head", "rear"]
    count: int
    cars: list[str]


class Plan(_Answer):
    """As `railpull plan --json` prints it. `report` adds the lines of the switch list."""

    format: Literal[1, 2]
    status: Literal["optimal", "feasible"]
    method: str
    cost: float
    lower_bound: float
    blocks: list[Block]
    shortfall: dict[str, int]
    steps: list[Step]
    minutes: float


class Track(_Answer):
    name: str
    ends: Literal["head", "both"]
    extra_cost: float
    cars: list[Car]


class Yard(_Answer):
    """As `railpull show --json` prints it. `report` adds the legend and the marks."""

    tracks: list[Track]
    closed: list[Track]


class OrderPart(BaseModel):
    lines: list[tuple[str, int]]
    named: list[str]


class Order(OrderPart):
    """`destinations` says which part of the whole goes to which track."""

    destinations: dict[str, OrderPart]
    warnings: list[str]


class Start(BaseModel):
    yard: File | None
    tracks: File | None
    settings: dict[str, Any]
    order: list[tuple[str, int]]
    most_bytes: int


class Example(BaseModel):
    yard: File
    order_file: File


class NextInventory(BaseModel):
    file: File
    warnings: list[str]


class Shortage(BaseModel):
    type: str
    wanted: int
    available: int
    reason: str
    line: int | None = Field(None, description="Its index in `lines`, under /api/yards.")


class Error(BaseModel):
    """`message` names flags, but under /api/yards the page's fields, which `fields` lists."""

    error: str = Field(examples=["input", "infeasible", "invalid_plan", "conflict"])
    message: str
    fields: list[str] = []
    warnings: list[str] = []
    shortages: list[Shortage] = []
