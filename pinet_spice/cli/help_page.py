"""A command's help, with its options in panels."""

import io
import shutil

import click
from rich.console import Console
from rich.panel import Panel
from rich.table import Table
from rich.text import Text


def help_page(
    command: click.Command, context: click.Context, panels: dict[str, list[tuple[str, str, str]]]
) -> str:
    """In colour, which click takes off where the output is no terminal."""
    page = io.StringIO()
    width = min(max(shutil.get_terminal_size().columns, 70), 110)
    console = Console(file=page, width=width, force_terminal=True, color_system="standard")
    usage = " ".join([context.command_path, *command.collect_usage_pieces(context)])
    console.print(Text(f"Usage: {usage}\n", "bold"), Text(f"{command.help}\n"), sep="\n")
    for title, rows in panels.items():
        table = Table.grid(padding=(0, 2))
        for style in ("bold cyan", "yellow"):
            table.add_column(style=style, no_wrap=True)
        for row in rows:
            table.add_row(*map(Text, row))
        console.print(Panel(table, title=title, title_align="left", border_style="dim"))
    return page.getvalue()
