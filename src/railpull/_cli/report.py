"""The command that reports on a period of a ledger."""

from collections.abc import Sequence

import click

from railpull._cli.command import command
from railpull._cli.console import note, print_json, print_lines
from railpull._cli.options import JSON, argument, option
from railpull._files import refuse_to_overwrite, write_all


@command(
    argument("ledger"),
    click.Option(
        ["--from", "first"],
        metavar="DATE",
        help="The first day. By default the report has 30 days.",
    ),
    click.Option(["--to", "last"], metavar="DATE", help="The last day. Default: today."),
    option("--by", str, "HEADER", "Also sum up by this column of the list, such as Owner."),
    option("--today", str, "DATE", "The day to take for today."),
    option("--output -o", list, "FILE", "Write .html, .xlsx or .json."),
    JSON,
    settings=False,
)
def report(
    ledger: str,
    first: str | None,
    last: str | None,
    by: str | None,
    today: str | None,
    output: Sequence[str],
    json: bool,
) -> None:
    """Report what came and went, how long cars stood, and what the work took."""
    from railpull._ledger.ledger import Ledger
    from railpull._report import period_report as documents

    kinds = {file: documents.report_kind(file) for file in output}
    refuse_to_overwrite(output, [ledger])
    made = Ledger(ledger).report(first, last, by=by, today=today)
    write_all({file: documents.report_document(made, kind) for file, kind in kinds.items()})
    for file in output:
        note(f"Wrote {file}.")
    if json:
        print_json(documents.report_json(made))
    else:
        print_lines(lambda columns: documents.report_screen(made, columns))
