"""Functions as Python with NumPy, or as MATLAB and Octave, with each part worked out once."""

import keyword
import re
import textwrap
from collections import Counter
from collections.abc import Sequence

from robogui.symbolic.derivation import Function
from robogui.symbolic.dialects import MATLAB, PYTHON, Dialect
from robogui.symbolic.printing import infix
from robogui.symbolic.tree import Expr, walk

_WIDTH = 96
_PLAIN = {"°": " deg", "−": "-", "–": "-", "π": "pi", "’": "'"}


def source(functions: Sequence[Function], comment: str, language: str) -> str:
    """One file, in "python" or "matlab". The first function is the main one."""
    dialect = PYTHON if language == "python" else MATLAB
    functions = [*functions, *(f.trial.forward for f in functions if f.trial)]
    taken = {*(f.name for f in functions), *keyword.kwlist, *re.findall(r"\w+", dialect.words)}
    parts = [_Writer(function, dialect, taken).text() for function in functions]
    code = "\n".join(parts)
    parts += [text for name, text in dialect.helpers.items() if f"{name}(" in code]
    head = "\n".join(f"{dialect.comment} {line}" for line in _comment_lines(comment))
    return dialect.gap.join([head + dialect.imports, *parts]) + "\n"


def _comment_lines(text: str) -> list[str]:
    """ASCII lines, none of which Python could take for a declaration of the file's encoding."""
    plain = "".join(c if c.isascii() else _PLAIN.get(c, "?") for c in " ".join(text.split()))
    plain = re.sub(r"coding(?=[:=])", "coding ", re.sub(r"[\x00-\x1f\x7f]", "?", plain))
    return textwrap.wrap(plain, _WIDTH)


def _shared(root: Expr) -> Expr:
    """The same expression, with equal branches made one."""
    canonical: dict[object, Expr] = {}
    new: dict[Expr, Expr] = {}
    for node in walk([root]):
        args = tuple(new[arg] for arg in node.args)
        key = node if node.op in ("symbol", "either") else (node.op, args, node.data)
        new[node] = canonical.setdefault(key, Expr(node.op, args, node.data))
    return new[root]


class _Writer:
    def __init__(self, function: Function, dialect: Dialect, taken: set[str]) -> None:
        self._function, self._dialect = function, dialect
        self._taken = {*taken, *function.arguments}
        self._names: dict[Expr, str] = {}
        self._lines: list[str] = []
        self._depth = 1
        self._choices: list[str] = []

    def text(self) -> str:
        function, dialect = self._function, self._dialect
        root = _shared(function.result)
        nodes = list(walk([root]))
        uses = Counter(arg for node in nodes for arg in node.args)
        # Constants and inputs come first, so that they stand before any loop.
        first = [
            node for node in nodes if node.op == "symbol" and not any(x.args for x in node.args)
        ]
        first = [node for node in first if node.args[0].op != "either"]
        first.sort(key=lambda node: (node.args[0].op == "input", node.data.code))
        owners = {node.args[0]: node for node in nodes if node.op == "symbol"}
        for argument in function.arguments:
            self._line(dialect.as_array.format(argument))
        arguments = list(function.arguments)
        if trial := function.trial:
            in_head, in_body = (x.format("tolerance", trial.tolerance) for x in dialect.optional)
            arguments.append(in_head)
            point, reach = dialect.point * trial.position_only, f"{trial.reach:.3g}"
            self._lines_of(f"{in_body}\n{dialect.open_ik.format(point=point, reach=reach)}")
        for node in dict.fromkeys([*first, *nodes]):
            if node.op in ("either", "root") or (node.may_be_free and trial):
                self._loop(node, owners.get(node))
            elif node.op == "symbol":
                if node not in self._names:
                    self._assign(node, node.data.code, node.args[0])
            elif uses[node] > 1 and node.args and not _is_negated_symbol(node):
                self._assign(node, "x", node)
        self._finish(root)
        head = dialect.head.format(
            name=function.name,
            arguments=", ".join(arguments),
            summary=" ".join(_comment_lines(function.summary)),
        )
        return "\n".join([head, *self._lines, *dialect.end(0)])

    def _finish(self, root: Expr) -> None:
        function, dialect = self._function, self._dialect
        if function.trial:
            turning = ", ".join(str(int(turns)) for turns in function.trial.turning)
            joints = ", ".join(map(self._expression, root.args))
            self._lines_of(dialect.keep.format(", ".join(self._choices), joints))
            while self._depth > 1:
                self._depth -= 1
                self._lines += dialect.end(self._depth)
            self._lines_of(dialect.close_ik.format(turning))
        elif root.op == "matrix":
            rows = [", ".join(map(self._expression, row)) for row in root.rows]
            for line in dialect.matrix(rows, function.vector):
                self._line(line)
        else:
            self._line(dialect.result.format(self._expression(root)))

    def _loop(self, node: Expr, owner: Expr | None) -> None:
        args = ", ".join(map(self._expression, node.args))
        options = self._dialect.options[node.op].format(args)
        self._names[node] = name = self._fresh(owner.data.code if owner else "value")
        if owner:
            self._names[owner] = name
        if not node.may_be_free:
            self._choices.append(name)
        self._line(self._dialect.loop.format(name, options))
        self._depth += 1

    def _assign(self, node: Expr, wish: str, value: Expr) -> None:
        text = self._expression(value)
        self._names[node] = self._fresh(wish, numbered=node is value)
        if 4 * self._depth + len(self._names[node]) + len(text) + 4 > _WIDTH:
            text = f"({text})"
        self._line(f"{self._names[node]} = {text}{self._dialect.stop}")

    def _fresh(self, wish: str, numbered: bool = False) -> str:
        name = f"{wish}_{len(self._names)}" if numbered else wish
        while name in self._taken:
            name += "_"
        self._taken.add(name)
        return name

    def _expression(self, node: Expr) -> str:
        return infix(node, self._leaf, self._dialect.power)

    def _leaf(self, node: Expr) -> str | None:
        if node in self._names:
            return self._names[node]
        if node.op in ("number", "degrees"):
            return repr(node.data).removesuffix(".0")
        if node.op == "input":
            return self._dialect.element(*node.data)
        if node.op in self._dialect.functions:
            return self._dialect.functions[node.op].format(*map(self._expression, node.args))
        return None

    def _lines_of(self, text: str) -> None:
        self._lines += [("    " * self._depth + line) for line in text.splitlines() if line]

    def _line(self, text: str) -> None:
        indent = "    " * self._depth
        # A null is a space at which no line may break.
        pieces = textwrap.wrap(
            re.sub(r" ([-+=]) ", lambda m: f" {m[1]}\0" if m[1] != "=" else "\0=\0", text),
            _WIDTH,
            initial_indent=indent,
            subsequent_indent=indent + "    ",
            break_long_words=False,
            break_on_hyphens=False,
        )
        self._lines.append((self._dialect.more + "\n").join(pieces).replace("\0", " "))


def _is_negated_symbol(node: Expr) -> bool:
    return node.negative and (-node).op == "symbol"
