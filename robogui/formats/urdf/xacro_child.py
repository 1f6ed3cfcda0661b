"""The child process that expands a xacro file.

It runs the xacro library with its evaluator, its file access and its substitutions replaced.
"""

import contextlib
import glob
import json
import math
import os
import re
import sys
import threading
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any
from xml.dom import expatbuilder

import xacro

from robogui.errors import FileError, InputError
from robogui.formats.files import read_text
from robogui.formats.urdf.confined import bounded, evaluate, standard_names
from robogui.formats.urdf.packages import Packages
from robogui.formats.urdf.xml_tree import bare_xml, parse_xml

MAX_EXPANDED = 20_000  # elements
MAX_OUTPUT = 16 * 2**20  # characters
WORK_LIMIT = 1.5  # seconds of processor time; the makers' largest files take a tenth of it
_MEMORY = 2**30
_ANSWERING = threading.Lock()
_YAML_UNITS = {
    "!radians": 1.0,
    "!degrees": math.pi / 180,
    "!meters": 1.0,
    "!millimeters": 0.001,
    "!foot": 0.3048,
    "!inches": 0.0254,
}


def main(file: str) -> None:
    """Print, as JSON, the URDF or else the file, cause and line of what went wrong."""
    threading.Thread(target=_limit_work, args=(file,), daemon=True).start()
    _limit_memory()
    answer: dict[str, Any]
    try:
        with contextlib.redirect_stdout(sys.stderr):
            answer = {"urdf": _Expander(Path(file)).expand()}
    except Exception as error:  # xacro wraps some errors and lets others through
        cause: BaseException = error
        while inner := getattr(cause, "exc", None):
            cause = inner
        if isinstance(cause, FileError):
            answer = {"error": [cause.file, cause.cause, cause.line]}
        else:
            deep = isinstance(cause, RecursionError)
            words = "its macros or includes never stop calling each other" if deep else str(error)
            words = " ".join(words.split())[:400] or type(cause).__name__
            where = str((xacro.filestack or [file])[-1])
            answer = {"error": [where, f"xacro failed: {words}", _line_of(where, words)]}
    _answer(answer)


def _answer(answer: dict[str, Any]) -> None:
    """Only the first to come here is heard."""
    with _ANSWERING:
        print(json.dumps(answer), file=sys.__stdout__, flush=True)
        os._exit(0)


def _limit_work(file: str) -> None:
    """Processor time is counted, so that a busy machine refuses no sound file."""
    end = time.process_time() + WORK_LIMIT
    while time.process_time() < end:
        time.sleep(0.05)
    _answer({"error": [file, f"xacro was stopped at its time limit of {WORK_LIMIT:g} s", None]})


def _limit_memory() -> None:
    if sys.platform == "linux":
        import resource

        with contextlib.suppress(OSError, ValueError):
            used = int(Path("/proc/self/statm").read_text("ascii").split()[0])
            limit = used * resource.getpagesize() + _MEMORY
            resource.setrlimit(resource.RLIMIT_AS, (limit, limit))


def _line_of(file: str, message: str) -> int | None:
    """xacro keeps no lines, so look for the expression or macro that its message quotes."""
    quoted = re.search(r"expression '(.*?)'(?: when|$)|macro name: (\S+)", message)
    with contextlib.suppress(FileError):
        text = read_text(Path(file))
        at = text.find(f"${{{quoted[1]}}}" if quoted[1] else quoted[2]) if quoted else -1
        return text.count("\n", 0, at) + 1 if at >= 0 else None
    return None


def _typed(text: str) -> Any:
    for kind in (int, float):
        with contextlib.suppress(ValueError):
            return kind(text)
    return {"true": True, "false": False}.get(text.lower(), text)


class _Expander:
    def __init__(self, file: Path) -> None:
        self._file, self._packages = file, Packages(file)
        self._missing: list[str] = []
        self._elements = self._characters = 0
        self._eval_all: Callable[..., None] = xacro.eval_all
        self._eval_text: Callable[..., Any] = xacro.eval_text
        quiet = dict.fromkeys(("message", "warning", "error", "print_location"), lambda *_: "")
        self._names = standard_names(
            load_yaml=self._load_yaml,
            abs_filename=lambda name: xacro.abs_filename_spec(name),
            dotify=dict,
            arg=self._argument,
            tokenize=lambda text, sep=",; ": re.findall(f"[^{re.escape(sep)}]+", text),
            fatal=self._fatal,
            **quiet,
        )

    def expand(self) -> str:
        replacements = {
            "safe_eval": lambda source, symbols, *_: evaluate(source, symbols),
            "_global_symbols": self._names,
            "eval_extension": self._substitute,
            "get_include_files": self._includes,
            "parse": lambda _, name: self._parse(self._allowed(name)),
            "eval_all": self._counted_element,
            "eval_text": self._counted_text,
        }
        for name, replacement in replacements.items():
            if not hasattr(xacro, name):
                raise InputError("this version of the xacro library cannot be confined")
            setattr(xacro, name, replacement)
        xacro.init_stacks(str(self._file))
        document = self._parse(self._file)
        xacro.process_doc(document, verbosity=0)
        return str(document.documentElement.toxml())

    def _counted_element(self, node: Any, macros: Any, symbols: Any) -> None:
        self._elements += 1
        if self._elements > MAX_EXPANDED:
            raise InputError(f"it expands to more than {MAX_EXPANDED} elements")
        self._eval_all(node, macros, symbols)

    def _counted_text(self, text: Any, symbols: Any) -> Any:
        value = text if "$" not in text else self._eval_text(bounded(text), symbols)
        self._characters += len(value) if isinstance(value, str) else 0
        if self._characters > MAX_OUTPUT:
            raise InputError(f"it expands to more than {MAX_OUTPUT // 2**20} MB")
        return value

    def _parse(self, path: Path) -> Any:
        text = read_text(path)
        parse_xml(text, str(path))  # refuses entities, and names the line of a slip
        return expatbuilder.parseString(bare_xml(text), namespaces=False)

    def _includes(self, pattern: str, symbols: Any) -> Iterator[str]:
        name = xacro.abs_filename_spec(str(xacro.eval_text(pattern, symbols)))
        path = Path(name)
        if re.search(r"[*?[]", path.name):
            folder = glob.escape(str(self._confined(path.parent / "x").parent))
            yield from sorted(glob.glob(f"{folder}/{path.name}"))  # noqa: PTH207
        else:
            yield name

    def _confined(self, path: Path) -> Path:
        remote = str(path).replace("\\", "/").startswith("//") and path.anchor != self._file.anchor
        if remote or not self._packages.holds(path):
            raise FileError(
                self._file,
                f"it reads {path}, which is outside its own folder and the ROS packages around it",
            )
        return path

    def _allowed(self, name: str) -> Path:
        path = self._confined(Path(name))
        if not path.is_file():
            if xacro.filestack[-1] == name:
                xacro.filestack.pop()
            hint = f"; put the package {self._missing[-1]} beside this one" if self._missing else ""
            # xacro passes over an optional include if it fails with an OSError inside.
            raise xacro.XacroException(f"{name} is not there{hint}", exc=FileNotFoundError())
        return path

    def _load_yaml(self, name: str) -> Any:
        import yaml

        def measure(loader: Any, node: Any) -> float:
            return (
                float(evaluate(loader.construct_scalar(node), self._names)) * _YAML_UNITS[node.tag]
            )

        path = self._allowed(xacro.abs_filename_spec(name))
        if path.resolve().suffix.lower() not in (".yaml", ".yml", ".json"):
            raise InputError(f"{name} is not a YAML file")
        for tag in _YAML_UNITS:
            yaml.SafeLoader.add_constructor(tag, measure)
        return bounded(yaml.safe_load(read_text(path, 2**20)))

    def _substitute(self, text: str) -> Any:
        command, _, rest = text[2:-1].strip().partition(" ")
        rest = rest.strip()
        if command in ("find", "find-pkg-share"):
            if (found := self._packages.find(rest)) is None:
                self._missing.append(rest)
            return (found or self._packages.own).as_posix()
        if command == "arg":
            return self._argument(rest)
        if command == "optenv":
            return rest.partition(" ")[2].strip()
        if command in ("dirname", "cwd"):
            return Path(xacro.filestack[-1]).parent.as_posix()
        if command == "eval":
            # Here alone, an argument that looks like a number or a truth value is one.
            values = {k: _typed(v) for k, v in xacro.substitution_args_context["arg"].items()}
            typed = {"arg": lambda name: _typed(self._argument(name)), "true": True, "false": False}
            return str(evaluate(rest, {**values, **self._names, **typed}))
        raise InputError(f"$({command} …) is not allowed: the environment is never read")

    def _argument(self, name: str) -> str:
        arguments = xacro.substitution_args_context["arg"]
        if name not in arguments:
            raise InputError(f"the argument {name!r} has no value; give its <xacro:arg> a default")
        return str(arguments[name])

    def _fatal(self, *words: Any) -> None:
        raise InputError(" ".join(map(str, words)))
