"""The project file: `owl-aic.toml`, or `[tool.owl-aic]` in `pyproject.toml`. It gives what the flags leave unsaid.

Whoever wrote the folder wrote that file, and the user may not know that it is there. So a file that was found, and not
named, may not run code or use the network, and no project file says what to write.
"""

from __future__ import annotations

import argparse
import glob
import os
import re
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import owl_aic
from owl_aic.cli.report_files import format_named_by

VERSION = 1
COMMANDS = ("check", "repair", "lint")

_OUR_TABLE = re.compile(rb"""(?m)^[ \t]*\[?[ \t]*tool[ \t]*\.[ \t]*["']?owl-aic["']?[ \t]*[].=]""")
_WANTED = {
    "switch": "true or false",
    "seconds": "a positive number",
    "count": "a positive whole number",
    "text": "a string",
    "path": "a string",
    "texts": "a string or a list of strings",
    "paths": "a string or a list of strings",
}


class Key(NamedTuple):
    """`kind` is one of those that `Options.taken_by` gives, or "count"."""

    kind: str
    choices: Sequence[str] = ()
    risky: bool = False


_EXCLUSIVE = ("union", "jobs", "scheduler")  # a flag for one takes the place of the file's key for another
_SHARED = {"paths": Key("paths"), "rules": Key("paths")}
_REPORTING = {"explain": Key("switch"), "all": Key("switch")}
_OWN = {
    "check": {**_REPORTING, "union": Key("switch"), "jobs": Key("count"), "scheduler": Key("text", risky=True)},
    "repair": {**_REPORTING, "verify": Key("switch")},
    "lint": {"assertable": Key("texts"), "max-facts": Key("count"), "max-individuals": Key("count")},
}


def keys_of(command: str) -> dict[str, Key]:
    """What a project file can say for a command, besides its format. Each key is named as its flag."""
    options = owl_aic.Options.taken_by(command).items()
    found = {name.replace("_", "-"): Key(info.kind, info.choices, info.risky) for name, info in options}
    return {**_SHARED, **found, **_OWN[command]}


def add_arguments(parser: argparse.ArgumentParser, command: str) -> None:
    """Call it after the command's own flags. A switch is then None unless it, or its `--no-` form, is given."""
    group = parser.add_argument_group("project file (--no-SWITCH turns off a switch that it sets)")
    which = group.add_mutually_exclusive_group()
    which.add_argument("--config", metavar="FILE", help="default: the nearest owl-aic.toml or [tool.owl-aic]")
    which.add_argument("--no-config", action="store_true", help="read no project file")
    for name, key in keys_of(command).items():
        if key.kind == "switch":
            attribute = name.replace("-", "_")
            parser.add_argument(f"--no-{name}", dest=attribute, action="store_false", help=argparse.SUPPRESS)
            parser.set_defaults(**{attribute: None})


def fill_in(args: argparse.Namespace, command: str, formats: Sequence[str]) -> None:
    """Give each argument that the command line left out the project's value for it."""
    project = None if args.no_config else Project(args.config) if args.config else _nearest()
    if project is None:
        return
    keys = {**keys_of(command), "format": Key("text", formats)}
    given = {name for name, value in vars(args).items() if value not in (None, [])}
    if any(vars(args).get(name) for name in _EXCLUSIVE):
        given.update(_EXCLUSIVE)
    if format_named_by(vars(args).get("output")) in formats:
        given.add("format")
    for name, value in project.settings(command, keys).items():
        attribute = name.replace("-", "_")
        if attribute in given:
            continue
        if keys[name].risky and value and not args.config:
            raise project.error(
                f"`{name}` runs code or uses the network, which a project file may ask for only if you name it: "
                f"pass --config {project.path}, or --no-config",
                name,
            )
        setattr(args, attribute, value)


def _nearest() -> Project | None:
    """In this folder or one above it, up to the top of the repository."""
    here = Path.cwd()
    for folder in (here, *here.parents):
        own, shared = folder / "owl-aic.toml", folder / "pyproject.toml"
        if os.path.isfile(own):
            return Project(os.path.relpath(own))
        # Most pyproject.toml files are none of our business, and so are their mistakes.
        if os.path.isfile(shared) and os.access(shared, os.R_OK) and _OUR_TABLE.search(shared.read_bytes()):
            return Project(os.path.relpath(shared))
        if os.path.exists(folder / ".git"):
            break
    return None


class Project:
    """A project file that has been read. Its top holds for every command, and a table such as `[check]` for one."""

    def __init__(self, path: str) -> None:
        import tomllib

        self.path, self._text = path, ""
        try:
            self._text = Path(path).read_text(encoding="utf-8-sig")
            self._top: Any = tomllib.loads(self._text)
        except ValueError as problem:
            raise self.error(f"this is not TOML in UTF-8: {problem}") from None
        if os.path.basename(path) == "pyproject.toml":
            tools = self._top.get("tool")
            self._top = tools.get("owl-aic") if isinstance(tools, dict) else None
            if not isinstance(self._top, dict):
                raise self.error("there is no table [tool.owl-aic]")
        # The version comes first: a later one may well have keys that are unknown here.
        version = self._top.pop("version", VERSION)
        if version != VERSION or type(version) is not int:
            raise self.error(f"this owl-aic reads project files of version {VERSION}, not {version!r}", "version")

    def settings(self, command: str, keys: Mapping[str, Key]) -> dict[str, Any]:
        """The values for a command, with paths that hold from the current folder. Every key is checked for its name."""
        if "format" in self._top:
            raise self.error(f"the commands have different formats, so `format` belongs under [{command}]", "format")
        self._check_names(self._top, [*COMMANDS, *(name for each in COMMANDS for name in keys_of(each))], "")
        for each in COMMANDS:
            if not isinstance(self._top.get(each, {}), dict):
                raise self.error(f"`{each}` must be a table, headed [{each}]", each)
            self._check_names(self._top.get(each, {}), ["format", *keys_of(each)], f" for {each}")
        given = self._top | self._top.get(command, {})
        rivals = [name for name in _EXCLUSIVE if given.get(name)]
        if len(rivals) > 1:
            raise self.error(f"give `{rivals[0]}` or `{rivals[1]}`, not both", rivals[1])
        return {name: self._value(name, keys[name], given[name]) for name in keys if name in given}

    def error(self, message: str, key: str | None = None) -> owl_aic.InputError:
        """tomllib keeps no positions, so the key is looked for in the text."""
        error = owl_aic.InputError(message)
        error.file = self.path
        start = max(self._text.find("owl-aic]"), 0)
        found = key and re.compile(rf"(?m)^[ \t\[]*[\"']?{re.escape(key)}[\"']?[ \t]*[]=]").search(self._text, start)
        if found:
            error.line = self._text.count("\n", 0, found.start()) + 1
        return error

    def _check_names(self, table: Mapping[str, Any], known: Sequence[str], where: str) -> None:
        for name in table:
            if name not in known:
                import difflib

                near = difflib.get_close_matches(name, known, n=1, cutoff=0.75)
                hint = f"the nearest is `{near[0]}`" if near else f"the keys are {', '.join(dict.fromkeys(known))}"
                raise self.error(f"unknown key `{name}`{where}; {hint}", name)

    def _value(self, name: str, key: Key, given: Any) -> Any:
        value: Any = [given] if key.kind in ("texts", "paths") and isinstance(given, str) else given
        if not _is_of_kind(value, key.kind):
            raise self.error(f"`{name}` must be {_WANTED[key.kind]}, not {given!r}", name)
        if key.choices and value not in key.choices:
            raise self.error(f"`{name}` must be one of {', '.join(key.choices)}, not {given!r}", name)
        if key.kind == "paths":
            return [self._from_here(path) for path in value]
        return self._from_here(value) if key.kind == "path" else value

    def _from_here(self, path: str) -> str:
        folder = os.path.dirname(self.path)
        is_pattern = glob.escape(path) != path and not os.path.exists(os.path.join(folder, path))
        return os.path.join(glob.escape(folder) if is_pattern else folder, path)


def _is_of_kind(value: Any, kind: str) -> bool:
    match kind:
        case "switch":
            return type(value) is bool
        case "seconds":
            return type(value) in (int, float) and value > 0
        case "count":
            return type(value) is int and value > 0
        case "texts" | "paths":
            return type(value) is list and all(_is_of_kind(each, "text") for each in value)
    return type(value) is str and value != "" and "\0" not in value
