"""Yes and no, in any of the languages."""

from railpull._read.vocabulary import means


def parse_flag(text: str) -> bool | None:
    if not text or means("no", text):
        return False
    return True if means("yes", text) else None
