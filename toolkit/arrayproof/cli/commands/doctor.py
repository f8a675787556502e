"""`arrayproof doctor`."""

import typer

from arrayproof.cli.status import ExitStatus


def doctor() -> None:
    """Show what is installed, and prove openEMS with a tiny run.

    Exits with status 3 if something that `verify` needs is missing or fails.

    \b
    Example:
      arrayproof doctor
    """
    from arrayproof.cli.console import plain_console, plain_table, styled
    from arrayproof.cli.progress import TerminalProgress
    from arrayproof.openems.launch.doctor import examine

    with TerminalProgress() as progress:
        findings = examine(progress)
    table = plain_table(("Status", "Part", "Found"))
    for finding in findings:
        status = "ok" if finding.ok else "fail" if finding.required else "optional"
        table.add_row(styled(status), finding.name, finding.detail)
    plain_console().print(table)
    if any(finding.required and not finding.ok for finding in findings):
        raise typer.Exit(ExitStatus.SOLVER_FAILED)
