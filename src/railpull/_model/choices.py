"""The words that an argument or a field can be."""

from typing import Literal, get_args

Method = Literal["auto", "sweep", "branch", "mip", "presorted", "naive", "lbh", "wlbh"]
Prefer = Literal["shallow", "oldest", "none"]
Status = Literal["optimal", "feasible"]
End = Literal["head", "rear"]
Ends = Literal["head", "both"]
Action = Literal["pick", "set"]

LANGUAGES = ("en", "de", "fr", "nl", "pl", "ru", "zh")  # of a crew sheet
PREFERENCES: tuple[Prefer, ...] = get_args(Prefer)
