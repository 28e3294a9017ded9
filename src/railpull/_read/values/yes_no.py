"""Yes and no, in any of the languages."""

from railpull._read.vocabulary import parse_flag

__all__ = ["parse_flag"]
