"""The list of commands in `pitchline --help`, in the order that a new user needs them."""

from typing import Any

from pitchline.cli.text_command import TextGroup

PANELS = {
    "Start here": ("demo", "limits", "fit"),
    "Study a file, with no server": ("score", "chart", "msa"),
    "Run a plant": ("serve", "collect", "doctor", "plan", "job", "gauge"),
    "Follow the process": ("alarm", "baseline", "shifts", "report"),
    "Keep the records": ("import", "export", "quarantine", "audit", "verify"),
    "Administer": ("user", "backup", "restore", "drill"),
}


class Contents(TextGroup):
    """A command that no panel names comes first, under Typer's own heading."""

    def list_commands(self, ctx: Any) -> list[str]:
        placed = [name for names in PANELS.values() for name in names if name in self.commands]
        return placed + [name for name in self.commands if name not in placed]

    def get_command(self, ctx: Any, cmd_name: str) -> Any:
        command: Any = super().get_command(ctx, cmd_name)
        for panel, names in PANELS.items():
            if command and cmd_name in names:
                command.rich_help_panel = panel
        return command
