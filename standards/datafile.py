"""The standards' tables, which lie as CSV files beside the code that uses them."""

import csv
from pathlib import Path


def read_table(beside: str, name: str) -> list[dict[str, str]]:
    """The rows of the table `name` in the folder of the module whose `__file__` is `beside`."""
    with Path(beside).with_name(name).open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))
