"""Adds the lines that `doctor` asks for to config.txt and cmdline.txt, and takes them out."""

import re
from collections.abc import Iterable, Sequence
from pathlib import Path

from sk6812.interface.state import Finding
from sk6812.output.board import boot_folder
from sk6812.output.boot import CMDLINE, CONFIG

from .steps import Steps, copy_of, keep_copy, read, remove, write

_BEGIN = "# Added by sk6812 install; sk6812 uninstall removes it."
_END = "# End of what sk6812 added."
_SET_ASIDE = "# Replaced by sk6812: "
_OUR_MODULE = "spidev."  # The kernel's settings for it are all that is ever asked for.


def add(findings: Sequence[Finding]) -> Steps:
    """Make the edits that these findings ask for, where the boot files can be seen."""
    for name, edit in ((CONFIG, config_with), (CMDLINE, cmdline_with)):
        path = _path(name)
        asked = [f.details["lines"] for f in findings if f.details.get("file") == str(path)]
        lines = _newest("\n".join(asked).split())
        if lines and (old := read(path)) and (new := edit(old, lines)) != old:
            yield from keep_copy(path)
            yield from write(path, new, f"put {', '.join(lines)} in {path}")


def take_out() -> Steps:
    """Undo `add`, and keep what others have changed since."""
    config, cmdline = _path(CONFIG), _path(CMDLINE)
    yield from write(config, config_without(read(config)), f"take our lines out of {config}")
    if before := read(copy_of(cmdline)):
        text = cmdline_without(read(cmdline), before)
        yield from write(cmdline, text, f"take our settings out of {cmdline}")
    yield from remove(copy_of(config), copy_of(cmdline))


def _path(name: str) -> Path:
    return Path(boot_folder() or "/boot/firmware", name)


def _newest(lines: Iterable[str]) -> list[str]:
    """Keep one line for each key. Of two strips' buffers, the larger serves both."""
    lines = list(lines)
    best = {_key(line): line for line in sorted(lines, key=lambda line: (len(line), line))}
    return list(dict.fromkeys(best[_key(line)] for line in lines))


def _key(line: str) -> str:
    """Return what a line sets. Each overlay and each parameter is a setting of its own."""
    line = line.partition("#")[0].strip()
    return line if line.startswith("dtoverlay=") else line.rpartition("=")[0]


def config_with(text: str, lines: Sequence[str]) -> str:
    """Return config.txt with these lines last, for every board, and older values set aside."""
    rows = text.splitlines(keepends=True)
    in_force: dict[str, str] = {}
    general: list[int] = []
    section = "[all]"
    for number, row in enumerate(rows):
        if row.lstrip().startswith("["):
            section = row.split()[0].lower()
        elif section == "[all]":
            general.append(number)
        in_force[_key(row)] = row.strip() if section == "[all]" else ""
    missing = [line for line in lines if in_force.get(_key(line)) != line]
    if not missing:
        return text
    for number in general:
        if _key(rows[number]) in map(_key, missing):
            rows[number] = _SET_ASIDE + rows[number]
    # After an overlay, a dtparam would go to that overlay if it has one of the name.
    if re.search(r"^\s*dtoverlay=", text, re.MULTILINE) and "dtparam=" in "".join(missing):
        missing = ["dtoverlay=", *sorted(missing, key=lambda line: line.startswith("dtoverlay="))]
    end = "\r\n" if "\r\n" in text else "\n"
    block = end.join(["", _BEGIN, "[all]", *missing, _END, ""])
    return "".join(rows) + block


def config_without(text: str) -> str:
    """Undo `config_with`."""
    block = rf"(\r?\n)?{re.escape(_BEGIN)}.*?{re.escape(_END)}(\r?\n)?"
    while found := re.search(block, text, re.DOTALL):
        before, after = text[: found.start()], text[found.end() :]
        # Lines that others have appended count on our [all].
        others = re.sub(block, "", after, flags=re.DOTALL).strip()
        text = f"{before}\n[all]\n{after}" if others else before + after
    return text.replace(_SET_ASIDE, "")


def cmdline_with(text: str, words: Sequence[str]) -> str:
    """Return cmdline.txt with these settings in place of older values.

    The firmware reads only the first line, so any other is left out of the result.
    """
    old = text.strip().splitlines()[0].split()
    if set(words) <= set(old) and len(text.strip().splitlines()) == 1:
        return text
    keys = set(map(_key, words))
    return " ".join([*(word for word in old if _key(word) not in keys), *words]) + "\n"


def cmdline_without(text: str, before: str) -> str:
    """Undo `cmdline_with`, given the file as it was before."""

    def ours(content: str, wanted: bool) -> list[str]:
        words = content.strip().partition("\n")[0].split()
        return [word for word in words if word.startswith(_OUR_MODULE) == wanted]

    if ours(text, False) == ours(before, False):
        return before
    return " ".join(ours(text, False) + ours(before, True)) + "\n"
