"""How long-running work tells its caller what it is doing."""


class Progress:
    """Ignores every report. Subclass it to show them."""

    def step(self, task: str, done: int, total: int | None) -> None:
        """Report that `done` of `total` units of `task` are finished; None: total unknown."""

    def note(self, message: str) -> None:
        """Report something that the user should read."""


SILENT = Progress()
