"""The Python expressions of a xacro file, interpreted here so that they cannot reach Python.

Values are numbers, text, lists and dicts of bounded size. The only things that can be called are
the functions and methods listed here and those that the caller hands in.
"""

import ast
import math
import operator
import re
from collections.abc import Callable, Iterator, Mapping
from typing import Any

from robogui.errors import InputError

MAX_SIZE = 100_000  # characters and items in one value
MAX_EXPRESSION = 2000
_MAX_STEPS = 50_000

_OPERATORS: dict[type, Callable[..., Any]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Pow: math.pow,
    ast.Div: operator.truediv,
    ast.FloorDiv: operator.floordiv,
    ast.Mod: operator.mod,
    ast.BitAnd: operator.and_,
    ast.BitOr: operator.or_,
    ast.BitXor: operator.xor,
    ast.USub: operator.neg,
    ast.UAdd: operator.pos,
    ast.Not: operator.not_,
    ast.Eq: operator.eq,
    ast.NotEq: operator.ne,
    ast.Lt: operator.lt,
    ast.LtE: operator.le,
    ast.Gt: operator.gt,
    ast.GtE: operator.ge,
    ast.Is: operator.is_,
    ast.IsNot: operator.is_not,
    ast.In: lambda a, b: a in b,
    ast.NotIn: lambda a, b: a not in b,
}
_METHODS: dict[type, str] = {
    str: "split rsplit strip lstrip rstrip lower upper title capitalize startswith endswith find "
    "count isdigit replace join format",
    list: "index count pop copy append extend",
    dict: "get keys values items pop copy update",
}
_MATH = (
    "pi e tau inf sin cos tan asin acos atan atan2 sinh cosh tanh sqrt exp log log10 log2 pow "
    "hypot fabs floor ceil trunc fmod copysign radians degrees isclose isnan isinf"
)


class Names(dict[str, Any]):
    """A namespace such as `math`, reached with a dot."""


def standard_names(**extra: Callable[..., Any]) -> dict[str, Any]:
    """What every xacro file may use; `extra` are the functions of the `xacro` namespace."""

    def listed(make: Callable[..., Any]) -> Callable[..., Any]:
        return lambda *arguments: list(make(*arguments))

    maths = Names({name: getattr(math, name) for name in _MATH.split()})
    plain = (list, dict, tuple, len, str, float, int, bool, min, max, abs, all, any, sorted, repr)
    python = Names({function.__name__: function for function in (*plain, isinstance, divmod)})
    python |= {f.__name__: listed(f) for f in (enumerate, zip, reversed)}
    python |= {"range": _range, "map": _map, "round": _round, "sum": _sum}
    return {**maths, **python, **extra, "math": maths, "python": python, "xacro": Names(extra)}


def _range(*arguments: int) -> list[int]:
    return list(range(*arguments)[: MAX_SIZE + 1])


def _map(function: Any, values: Any) -> list[Any]:
    return [_call(function, [value], {}) for value in values]


def _round(value: float, digits: int | None = None) -> float:
    return round(value, digits and max(-99, min(digits, 99)))


def _sum(values: Any, start: float = 0) -> Any:
    return start + sum(values)


def evaluate(source: str, symbols: Mapping[str, Any]) -> Any:
    if len(source) > MAX_EXPRESSION:
        raise InputError(f"an expression may have {MAX_EXPRESSION} characters")
    return _Interpreter(symbols).value(ast.parse(source.strip(), mode="eval").body, {})


def bounded(value: Any) -> Any:
    """`value`, if it is small enough when all that it holds is written out."""
    size, waiting = 0, [value]
    while waiting:
        item = waiting.pop()
        size += len(item) + 1 if isinstance(item, str | bytes) else 1
        if size > MAX_SIZE or (isinstance(item, int) and item.bit_length() > 256):
            raise InputError("the value is too large")
        if isinstance(item, list | tuple | set):
            waiting += item
        elif isinstance(item, dict) and not _is_namespace(item):
            waiting += [*item, *item.values()]
    return value


def _is_namespace(value: Any) -> bool:
    return isinstance(value, dict) and type(value) is not dict


class _Method:
    """A listed method of a value, which refuses to build a huge text."""

    def __init__(self, owner: Any, name: str) -> None:
        self._owner, self._name = owner, name

    def __call__(self, *arguments: Any, **named: Any) -> Any:
        owner, name = self._owner, self._name
        if name == "format" and re.search(r"\{[^{}:]*[.\[]|:[^{}]*(?:\d{3}|\{)", owner):
            raise InputError("this use of format() is not allowed")
        builds = name in ("format", "replace", "join")
        if builds and len(owner) * len(str([arguments, named])) > 100 * MAX_SIZE:
            raise InputError("the value is too large")
        result = getattr(owner, name)(*arguments, **named)
        bounded(owner)  # it may have grown, or been put inside itself
        return list(result) if name in ("keys", "values", "items") else result


def _call(function: Any, arguments: list[Any], named: dict[str, Any]) -> Any:
    # No expression can get hold of a callable other than those listed, so any callable will do.
    return bounded(function(*bounded(arguments), **bounded(named)))


class _Interpreter:
    def __init__(self, symbols: Mapping[str, Any]) -> None:
        self._symbols, self._steps = symbols, 0

    def value(self, node: ast.expr | None, local: dict[str, Any]) -> Any:
        self._steps += 1
        if self._steps > _MAX_STEPS:
            raise InputError("the expression takes too many steps")

        def of(child: ast.expr | None) -> Any:
            return self.value(child, local)

        match node:
            case None:
                return None
            case ast.Constant(value) if not isinstance(value, bytes):
                return bounded(value)
            case ast.Name(name):
                if name not in local and name not in self._symbols:
                    raise InputError(f"{name!r} is not defined")
                return local[name] if name in local else self._symbols[name]
            case ast.Attribute(owner, name):
                return _attribute(of(owner), name)
            case ast.Subscript(owner, index):
                return _item(of(owner), of(index))
            case ast.Slice(lower, upper, step):
                return slice(of(lower), of(upper), of(step))
            case ast.UnaryOp(sign, operand) if type(sign) in _OPERATORS:
                return _OPERATORS[type(sign)](of(operand))
            case ast.BinOp(left, sign, right) if type(sign) in _OPERATORS:
                return _arithmetic(type(sign), of(left), of(right))
            case ast.BoolOp(sign, operands):
                for operand in operands:
                    if bool(result := of(operand)) == isinstance(sign, ast.Or):
                        break
                return result
            case ast.Compare(left, signs, others):
                values = [of(left), *map(of, others)]
                return all(_OPERATORS[type(s)](*values[i : i + 2]) for i, s in enumerate(signs))
            case ast.IfExp(test, then, otherwise):
                return of(then if of(test) else otherwise)
            case ast.List(items) | ast.Set(items):
                return bounded([of(item) for item in items])
            case ast.Tuple(items):
                return bounded(tuple(of(item) for item in items))
            case ast.Dict(keys, items) if all(keys):
                return bounded(dict(zip(map(of, keys), map(of, items), strict=True)))
            case ast.ListComp(item, loops) | ast.GeneratorExp(item, loops):
                return _collected(self.value(item, inner) for inner in self._loop(loops, local))
            case ast.JoinedStr(parts):
                return "".join(_collected(map(of, parts)))
            case ast.FormattedValue(item, _, spec):
                return _Method("{:" + (of(spec) or "") + "}", "format")(of(item))
            case ast.Call(function, arguments, named) if all(k.arg for k in named):
                keywords = {str(keyword.arg): of(keyword.value) for keyword in named}
                return _call(of(function), [of(argument) for argument in arguments], keywords)
        raise InputError(f"{ast.unparse(node)[:60]!r} is not allowed in a xacro expression")

    def _loop(
        self, loops: list[ast.comprehension], local: dict[str, Any]
    ) -> Iterator[dict[str, Any]]:
        if not loops:
            yield local
            return
        target = loops[0].target
        for item in list(self.value(loops[0].iter, local)):
            self._steps += 1
            if isinstance(target, ast.Tuple):
                inner = local | dict(zip(map(ast.unparse, target.elts), item, strict=True))
            else:
                inner = local | {ast.unparse(target): item}
            if all(self.value(test, inner) for test in loops[0].ifs):
                yield from self._loop(loops[1:], inner)


def _collected(values: Iterator[Any]) -> list[Any]:
    items, size = [], 0
    for value in values:
        items.append(value)
        size += len(str(value))
        if size > MAX_SIZE:
            raise InputError("the value is too large")
    return items


def _attribute(owner: Any, name: str) -> Any:
    if type(owner) is dict and name in owner:
        return owner[name]
    if name in _METHODS.get(type(owner), "").split():
        return _Method(owner, name)
    if isinstance(owner, dict):
        return _item(owner, name)
    raise InputError(f"the attribute {name!r} is not allowed in a xacro expression")


def _item(owner: Any, key: Any) -> Any:
    if not isinstance(owner, dict | list | tuple | str):
        raise InputError("only lists, dicts and text can be indexed")
    # Names that start with * are blocks of XML, which are not values.
    if isinstance(owner, dict) and (key not in owner or (_is_namespace(owner) and "*" in key)):
        raise InputError(f"there is no {str(key)[:60]!r} here")
    return owner[key]


def _arithmetic(sign: type, left: Any, right: Any) -> Any:
    if sign is ast.Mult:
        for sequence, count in ((left, right), (right, left)):
            if isinstance(sequence, str | list | tuple) and len(sequence) * count > MAX_SIZE:
                raise InputError("the value is too large")
    if sign is ast.Mod and isinstance(left, str) and re.search(r"%[^a-zA-Z%]*(\d{3}|[*(])", left):
        raise InputError("this use of % is not allowed")
    try:
        result = _OPERATORS[sign](left, right)
    except OverflowError:
        raise InputError("the value is too large") from None
    whole = sign is ast.Pow and type(left) is type(right) is int and right >= 0
    return bounded(int(result) if whole else result)
