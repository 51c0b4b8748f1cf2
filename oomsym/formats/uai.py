"""The two UAI dialects: three files (.uai, .id and .pvo), or one that holds it all."""

import re
from pathlib import Path

from oomsym.diagrams import Chance, Decision, Diagram, Node, Utility
from oomsym.diagrams.layout import MAX_CELLS, check_cells
from oomsym.errors import LimitError, OomsymError, brief, located
from oomsym.files import decode, plain_typography, read_bytes
from oomsym.formats.numbers import build, number

Function = tuple[str, list[int]]  # its kind (p, u or d) and its scope


class _Words:
    def __init__(self, path: Path) -> None:
        text = plain_typography(decode(read_bytes(path)))
        self._words = re.sub(r"#.*", "", text).replace(";", " ; ").split()[::-1]

    def peek(self) -> str:
        return self._words[-1] if self._words else ""

    def word(self, what: str) -> str:
        if not self._words:
            raise OomsymError(f"the file ends where {what} should be")
        return self._words.pop()

    def integer(self, what: str, below: int = MAX_CELLS + 1) -> int:
        if not re.fullmatch(r"[0-9]{1,30}", word := self.word(what)):
            raise OomsymError(f"expected {what}, found {brief(word)}")
        if int(word) >= below:
            error = LimitError if below > MAX_CELLS else OomsymError
            raise error(f"{what} is {word}, past the limit of {below - 1:,}")
        return int(word)

    def letters(self, count: int, what: str, allowed: str) -> list[str]:
        found = [self.word(what).lower() for _ in range(count)]
        for letter in found:
            if letter not in list(allowed):
                raise OomsymError(f"{what} is {' or '.join(allowed.upper())}, not {brief(letter)}")
        return found

    def variables(self, count: int, total: int) -> list[int]:
        return [self.integer("a variable's number", total) for _ in range(count)]

    def end(self) -> None:
        if self._words:
            raise OomsymError(f"{brief(self.peek())} is left over at the end")


def read(path: Path) -> Diagram:
    words = _Words(path if path.suffix.lower() == ".uai" else _beside(path, ".uai"))
    if (header := words.word("the word ID")).upper() != "ID":
        raise OomsymError(f"only files of type ID are supported, not {brief(header)}")
    total = words.integer("the number of variables")
    sizes = [words.integer("a domain size") for _ in range(total)]
    check_cells(sum(sizes))
    if words.peek().isalpha():
        kinds = words.letters(total, "a variable's kind", "cd")
        time = words.variables(total, total)
        functions = [
            (words.letters(1, "a function's kind", "pud")[0], _scope(words, total))
            for _ in range(words.integer("the number of functions"))
        ]
    else:
        scopes = [_scope(words, total) for _ in range(words.integer("the number of functions"))]
        kinds, roles = _read_kinds(_beside(path, ".id"), total, len(scopes))
        time, functions = _read_order(_beside(path, ".pvo"), kinds), [*zip(roles, scopes)]
    tables = []
    for index in range(len(functions)):
        with located(f"function {index}"):
            count = words.integer("the size of its table")
            tables.append([number(words.word("a number")) for _ in range(count)])
    words.end()
    if sorted(time) != [*range(total)]:
        raise OomsymError("the order in time must list each variable once")
    return build(_nodes(sizes, kinds, time, functions, tables))


def _scope(words: _Words, total: int) -> list[int]:
    return words.variables(words.integer("the length of a scope", total + 1), total)


def _beside(path: Path, suffix: str) -> Path:
    for spelling in (suffix, suffix.upper(), suffix.title()):
        if path.with_suffix(spelling).is_file():
            return path.with_suffix(spelling)
    raise OomsymError(f"this dialect has three files, and {path.stem}{suffix} is missing")


def _read_kinds(path: Path, variables: int, functions: int) -> tuple[list[str], list[str]]:
    with located(path.name):
        words, found = _Words(path), []
        for what, count, allowed in (("variable", variables, "cd"), ("function", functions, "pu")):
            if (stated := words.integer(f"the number of {what}s")) != count:
                raise OomsymError(f"it has {stated} {what}s, but the .uai file has {count}")
            found.append(words.letters(count, f"a {what}'s kind", allowed))
        words.end()
    return found[0], found[1]


def _read_order(path: Path, kinds: list[str]) -> list[int]:
    """The file has blocks in elimination order, which is the reverse of time."""
    with located(path.name):
        words, order = _Words(path), list[int]()
        for what in ("the number of variables", "the number of blocks"):
            words.integer(what)
            if words.peek() == ";":
                words.word(";")
        block: list[int] = []
        while words.peek():
            if words.peek() == ";":
                words.word(";")
                block = []
                continue
            block += words.variables(1, len(kinds))
            order.append(block[-1])
            if kinds[block[0]] != kinds[block[-1]]:
                raise OomsymError("a block mixes decisions with chance, so its order is ambiguous")
    return order[::-1]


def _nodes(
    sizes: list[int],
    kinds: list[str],
    time: list[int],
    functions: list[Function],
    tables: list[list[float]],
) -> list[Node]:
    names = [f"{'D' if kind == 'd' else 'X'}{v}" for v, kind in enumerate(kinds)]
    own: dict[int, tuple[list[str], list[float]]] = {}
    utilities: list[Node] = []
    for index, ((role, scope), table) in enumerate(zip(functions, tables)):
        parents = [names[v] for v in scope]
        if role == "u":
            utilities.append(Utility(f"U{index}", table, parents))
        elif not scope or scope[-1] in own or (role == "d") != (kinds[scope[-1]] == "d"):
            wanted = "a decision" if role == "d" else "a chance variable"
            raise OomsymError(
                f"function {index} must end in {wanted} that no other function defines"
            )
        else:
            own[scope[-1]] = parents[:-1], table
    nodes: dict[int, Node] = {}
    seen: list[str] = []  # since the last decision, and that decision
    for v in time:
        states, (parents, cells) = [*map(str, range(sizes[v]))], own.get(v, ([], None))
        if kinds[v] == "d":
            nodes[v], seen = Decision(names[v], states, [*dict.fromkeys(parents + seen)]), []
        else:
            nodes[v] = Chance(names[v], states, cells, parents)
        seen.append(names[v])
    return [*(nodes[v] for v in sorted(nodes)), *utilities]
