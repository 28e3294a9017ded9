"""What can stand in the way of a ledger. None of these changes the file."""

from railpull._model.errors import InputError, InvalidPlanError, RailpullError


class NoLedgerError(InputError):
    """The file is missing, or is something else."""


class NewerLedgerError(InputError):
    """A later release wrote the file."""


class DamagedError(InputError):
    """The file is a ledger, but a part of it cannot be read."""


class LockedError(InputError):
    """Another program holds the file. It may work a moment later."""


class UnwritableError(InputError):
    """The file is read-only, or its disk is full or failing."""


class ConflictError(RailpullError):
    """The change was made against an older state of the ledger."""


class AlreadyRecordedError(InvalidPlanError):
    """The pull or the arrival is in the log."""


def damaged(name: str) -> DamagedError:
    return DamagedError(
        f"{name} is damaged. Nothing was changed. Put it aside, and go on with your last backup. "
        "If only its log is hit, railpull ledger export can still save the yard as it stands."
    )
