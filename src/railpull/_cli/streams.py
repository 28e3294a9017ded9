"""Standard output and error, made safe from a full disk, a closed pipe and a narrow code page."""

import contextlib
import errno
import io
import os
import sys
from collections.abc import Iterator
from typing import TextIO

_CLOSED_PIPE = (errno.EPIPE, errno.EINVAL)  # Windows gives the second
_AS_AFTER_SIGPIPE = 141


class _OutputFailed(BaseException):
    """This is no OSError, since click and rich turn those into exit code 1, "cannot be met"."""


class _Stream(io.TextIOWrapper):
    essential = False  # the result matters, but a note that cannot be shown stops nothing

    def write(self, text: str) -> int:
        with self._guarded():
            return super().write(text)
        return len(text)

    def flush(self) -> None:
        with self._guarded():
            super().flush()

    @contextlib.contextmanager
    def _guarded(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            # What is still buffered would fail again when Python ends.
            os.dup2(os.open(os.devnull, os.O_WRONLY), self.fileno())
            if self.essential:
                raise _OutputFailed(error) from None


@contextlib.contextmanager
def guarded_streams() -> Iterator[None]:
    sys.stdout, sys.stderr = _guard(sys.stdout, essential=True), _guard(sys.stderr, essential=False)
    try:
        try:
            yield
        finally:
            sys.stdout.flush()
    except _OutputFailed as failure:
        (error,) = failure.args
        if error.errno in _CLOSED_PIPE:  # the reader has seen enough, as `head` or `more` has
            sys.exit(_AS_AFTER_SIGPIPE)
        said = f"Cannot print the result: {error.strerror}. Free some space, or send it elsewhere."
        print(f"Error: {said}", file=sys.stderr)
        sys.exit(2)


def _guard(stream: TextIO | None, *, essential: bool) -> TextIO:
    if stream is None:  # it was closed before the start
        return _Stream(io.FileIO(os.devnull, "w"), "utf-8", errors="backslashreplace")
    if type(stream) is not io.TextIOWrapper:
        return stream
    guarded = _Stream(
        stream.buffer,
        # A terminal shows only what it was set up for. A file or a pipe always gets UTF-8.
        stream.encoding if stream.isatty() else "utf-8",
        errors="backslashreplace",
        line_buffering=stream.line_buffering,
        write_through=stream.write_through,
    )
    guarded.essential = essential
    return guarded
