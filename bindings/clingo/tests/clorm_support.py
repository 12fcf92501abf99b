"""Stands in for `tests/support.py`, which clorm's tests import but its source package lacks."""

from typing import Any


def add_program_string(control: Any, text: str) -> None:
    control.add("base", [], text)


def check_errmsg(start: str, caught: Any) -> None:
    assert str(caught.exception).startswith(start), f"'{caught.exception}' does not start with '{start}'"


def check_errmsg_contains(part: str, caught: Any) -> None:
    assert part in str(caught.exception), f"'{caught.exception}' does not contain '{part}'"


def to_tuple(value: Any) -> Any:
    """A tuple of clorm's as one of Python's."""
    is_tuple = isinstance(value, tuple) or getattr(getattr(value, "meta", None), "is_tuple", False)
    return tuple(map(to_tuple, value)) if is_tuple else value
