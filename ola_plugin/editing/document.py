"""Changes the strips in a file's text, and leaves every other line where it is.

tomlkit edits the keys of one table at a time. Given the whole file, it would move tables that
stand out of order, and count the comment above a header to the table before.
"""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

import tomlkit

from sk6812.settings.values import fold

from .keys import change_key, changed, is_list_of, put, spelling
from .tables import Plain

_HEADER = re.compile(r"""^[ \t]*\[\[?([ \t"']*(?i:strip|web|node)[^]\n]*)\].*\n""", re.MULTILINE)
_GAP = re.compile(r"^[ \t]*\n", re.MULTILINE)


@dataclass(eq=False)
class _Section:
    """A header and its keys, with the comments that touch them."""

    path: tuple[str, ...]
    header: str
    above: str = ""
    keys: str = ""
    below: str = ""
    loose: str = "\n"
    """What stands above and is no part of it: blank lines, other comments, other tables."""
    inner: list["_Section"] = field(default_factory=list)

    @property
    def text(self) -> str:
        return self.above + self.header + self.keys + self.below

    def walk(self) -> Iterator["_Section"]:
        for section in self.inner:
            yield section
            yield from section.walk()


def rewrite(text: str, old: Sequence[Plain], new: Sequence[Plain]) -> str:
    """Return the text, which holds the old strips, changed to hold the new."""
    root, end = _split(text)
    before = list(root.walk())
    # What opens the file stays there, whichever strip comes first.
    if before:
        opening, before[0].loose = before[0].loose, ""
    else:
        opening, end = end, ""
    _change(root, {"strip": list(old)}, {"strip": list(new)})
    after = list(root.walk())
    end = _pass_on_loose(before, after) + end
    if after and (before or not root.keys + opening):
        after[0].loose = after[0].loose.lstrip("\n")
    if after and before and after[0] is not before[0]:
        before[0].loose = "\n"
    text = root.keys + opening + "".join(section.loose + section.text for section in after) + end
    # The node reads a bare no-break space as a space.
    return text.replace("\xa0", r"\u00a0")


def _pass_on_loose(before: list[_Section], after: list[_Section]) -> str:
    """Give the loose text of each removed section to the next, and return what is left over."""
    left = ""
    for section in before:
        if section in after:
            section.loose, left = left + section.loose, ""
        elif section.loose.strip():
            left += section.loose
    return left


def _split(text: str) -> tuple[_Section, str]:
    """Return the tree of the strips' sections, and the loose text after the last."""
    headers = list(_HEADER.finditer(text))
    stops = [header.start() for header in headers] + [len(text)]
    keys, loose = _cut_keys(text[: stops[0]])
    root = _Section((), "", keys=keys)
    above = ""
    for header, stop in zip(headers, stops[1:], strict=True):
        path = tuple(map(fold, header[1].split(".")))
        keys, rest = _cut_keys(text[header.end() : stop])
        rest, next_above = _cut_comment(rest) if stop < len(text) else (rest, "")
        if path[0] == "strip":
            below, rest = _cut_gap(rest)
            _parent(root, path).inner.append(_Section(path, header[0], above, keys, below, loose))
            loose = rest
        else:
            loose += above + header[0] + keys + rest
        above = next_above
    return root, loose


def _parent(section: _Section, path: tuple[str, ...]) -> _Section:
    for inner in reversed(section.inner):
        if inner.path == path[:-1][: len(inner.path)]:
            return _parent(inner, path)
    return section


def _cut_keys(text: str) -> tuple[str, str]:
    """Cut after the last line that is neither blank nor a comment."""
    lines = re.findall(".*\n", text)
    count = max((n for n, line in enumerate(lines, 1) if line.strip()[:1] not in "#"), default=0)
    return "".join(lines[:count]), "".join(lines[count:])


def _cut_comment(text: str) -> tuple[str, str]:
    """Cut blank lines and comments after the last blank one."""
    at = max((gap.end() for gap in _GAP.finditer(text)), default=0)
    return text[:at], text[at:]


def _cut_gap(text: str) -> tuple[str, str]:
    """Cut blank lines and comments before the first blank one."""
    at = min((gap.start() for gap in _GAP.finditer(text)), default=len(text))
    return text[:at], text[at:]


def _change(section: _Section, old: Plain, new: Plain) -> None:
    keys = tomlkit.parse(section.keys)
    for name in changed(old, new):
        was, value = old.get(name), new.get(name)
        if value == {}:  # Dotted keys cannot spell an empty table.
            put(keys, name, None)
        held = keys.get(spelling(keys, name))
        inline = held is not None
        if isinstance(value, dict) and not inline:
            _change_inner(section, name, [was] if was is not None else [], [value], "[{}]\n")
        elif (_are_tables(value) or _are_tables(was)) and not is_list_of(held, was):
            put(keys, name, None)
            _change_inner(section, name, [] if inline else was or [], value or [], "[[{}]]\n")
        else:
            _change_inner(section, name, [], [], "")
            change_key(keys, name, was, value)
    section.keys = tomlkit.dumps(keys)


def _change_inner(
    section: _Section, name: str, old: list[Plain], new: list[Plain], header: str
) -> None:
    """Make the sections under this name hold the new tables, in the places of the old."""
    path = (*section.path, name)
    places = [at for at, inner in enumerate(section.inner) if inner.path == path]
    known = {t.get("id"): (section.inner[at], t) for at, t in zip(places, old, strict=False)}
    made = []
    for table in new:
        inner, was = known.get(table.get("id"), (_Section(path, header.format(".".join(path))), {}))
        if len(new) > 1:  # A lone strip or segment may have had single brackets.
            inner.header = re.sub(r"^(\s*)(\[[^][]+\])", r"\1[\2]", inner.header)
        _change(inner, was, table)
        made.append(inner)
    others = [inner for inner in section.inner if inner.path != path]
    for number, inner in enumerate(made):
        after_last = places[-1] + 1 + number - len(places) if places else len(others)
        others.insert(places[number] if number < len(places) else after_last, inner)
    section.inner = others


def _are_tables(value: object) -> bool:
    return isinstance(value, list) and any(isinstance(item, dict) for item in value)
