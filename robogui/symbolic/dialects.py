"""How Python and MATLAB spell what generated code needs."""

from collections.abc import Callable
from dataclasses import dataclass


@dataclass(frozen=True)
class Dialect:
    words: str  # names that a variable must not take
    comment: str
    imports: str
    gap: str  # between functions
    head: str
    end: Callable[[int], list[str]]  # closes a block at this depth
    stop: str  # ends a statement
    more: str  # continues one
    power: str
    as_array: str
    element: Callable[[str, tuple[int, ...]], str]
    functions: dict[str, str]
    result: str
    matrix: Callable[[list[str], bool], list[str]]  # from rows, and whether it is a plain vector
    # The rest is for inverse kinematics, which loops over branches and keeps those that reach.
    open_ik: Callable[[bool, int], str]  # from whether a point will do, and the joint count
    loop: str
    options: dict[str, str]
    keep: str
    close_ik: str
    helpers: dict[str, str]


_PYTHON_HELPERS = {
    "angles": '''\
def angles(y, x):
    """atan2(y, x). Where both are zero the joint is free, and a turn's worth of angles is tried."""
    angle, length = [np.arctan2(y, x)], np.hypot(y, x)
    fan = list(np.arange(72) * np.pi / 36) if length < 1e-7 else []
    return angle + fan if length > 1e-14 else fan + angle''',
    "quotient": '''\
def quotient(top, bottom):
    """A slide's value. Where the divisor is zero the slide is free, and is left at zero."""
    return top / bottom if abs(bottom) > 1e-9 else 0.0''',
    "real_roots": '''\
def real_roots(coefficients):
    """Real parts, which `keep` then tries; a leading zero stands for a root at infinity."""
    roots = np.roots(np.nan_to_num(coefficients)).real
    return [*roots, *[1e16] * (len(coefficients) - 1 - len(roots))]''',
    "keep": '''\
def keep(found, branch, q, turning, pose, whole):
    """Add q if it reaches the pose, and neither it nor its branch has been found already."""
    q = np.array(q, dtype=float)
    if branch in found or not np.isfinite(q).all():
        return
    q = np.where(turning, np.arctan2(np.sin(q), np.cos(q)), q)
    if not np.abs(fk(q) - pose)[:3, 0 if whole else 3 :].max() < 1e-6:
        return
    for other in found.values():
        if np.abs(np.where(turning, 2 * np.sin((q - other) / 2), q - other)).max() < 1e-5:
            found[branch] = other
            return
    found[branch] = q''',
}

PYTHON = Dialect(
    words="np angles quotient real_roots keep found whole list float id U Vt",
    comment="#",
    imports="\n\nimport numpy as np",
    gap="\n\n\n",
    head='def {name}({arguments}):\n    """{summary}"""',
    end=lambda depth: [],
    stop="",
    more="",
    power="**",
    as_array="{0} = np.asarray({0}, dtype=float)",
    element=lambda name, index: f"{name}{list(index) or ''}",
    functions={
        "sin": "np.sin({})",
        "cos": "np.cos({})",
        "atan": "np.arctan({})",
        "atan2": "np.arctan2({}, {})",
        "sqrt": "np.sqrt(np.maximum({}, 0))",
        "sign": "np.sign({})",
        "max": "np.maximum({}, {})",
    },
    result="return float({})",
    matrix=lambda rows, vector: [
        "return np.array([",
        *(f"\0\0\0\0{row}," if vector else f"\0\0\0\0[{row}]," for row in rows),
        "], dtype=float)",
    ],
    open_ik=lambda point, dof: (
        (
            "whole = pose.size != 3\nif not whole:\n    pose = np.c_[np.eye(4, 3), [*pose.flat, 1]]"
            if point
            else "whole = True"
        )
        + "\nU, _, Vt = np.linalg.svd(pose[:3, :3])"
        "\nif np.abs(U @ Vt - pose[:3, :3]).max() < 2e-3:  # a rounded rotation is made exact"
        "\n    pose = np.c_[np.r_[U @ Vt, [[0, 0, 0]]], pose[:, 3]]"
        "\nfound = {}"
    ),
    loop="for {} in {}:",
    options={"either": "(1, -1)", "root": "real_roots([{}])", "atan2": "angles({})"},
    keep="keep(found, ({}), [{}], [{}], pose, whole)",
    close_ik="return list({id(q): q for q in found.values()}.values())",
    helpers=_PYTHON_HELPERS,
)

_MATLAB_HELPERS = {
    "angles": """\
function result = angles(y, x)
    % atan2(y, x). Where both are zero the joint is free, and a turn's worth of angles is tried.
    result = atan2(y, x);
    if hypot(y, x) <= 1e-14
        result = [(0:71)*pi/36, result];
    elseif hypot(y, x) < 1e-7
        result = [result, (0:71)*pi/36];
    end
end""",
    "quotient": """\
function result = quotient(top, bottom)
    % A slide's value. Where the divisor is zero the slide is free, and is left at zero.
    result = 0;
    if abs(bottom) > 1e-9
        result = top/bottom;
    end
end""",
    "real_roots": """\
function result = real_roots(coefficients)
    % Real parts, which keep then tries; a leading zero stands for a root at infinity.
    coefficients(~isfinite(coefficients)) = 0;
    result = reshape(real(roots(coefficients)), 1, []);
    result(end + 1:numel(coefficients) - 1) = 1e16;
end""",
    "keep": """\
function [result, found] = keep(result, found, branch, q, turning, pose, whole)
    % Add q if it reaches the pose, and neither it nor its branch has been found already.
    if any(cellfun(@(other) isequal(other, branch), found)) || ~all(isfinite(q))
        return
    end
    turning = logical(turning);
    q(turning) = atan2(sin(q(turning)), cos(q(turning)));
    miss = abs(fk(q) - pose);
    if max(max(miss(1:3, 4 - 3*whole:4))) < 1e-6
        found{end + 1} = branch;
        apart = result - q;
        apart(:, turning) = 2*sin(apart(:, turning)/2);
        if all(max(abs(apart), [], 2) >= 1e-5)
            result(end + 1, :) = q;
        end
    end
end""",
}

MATLAB = Dialect(
    words="U W_ svd abs angles quotient real_roots keep found whole result "
    "sin cos atan atan2 sqrt sign max double zeros "
    "eye numel pi break case catch classdef continue do else elseif end endfor endfunction endif "
    "endswitch endwhile endparfor for function global if otherwise parfor persistent return spmd "
    "switch try until unwind_protect while ans nargin nargout varargin varargout",
    comment="%",
    imports="",
    gap="\n\n",
    head="function result = {name}({arguments})\n    % {summary}",
    end=lambda depth: ["    " * depth + "end"],
    stop=";",
    more=" ...",
    power="^",
    as_array="{0} = double({0});",
    element=lambda name, index: f"{name}({', '.join(str(i + 1) for i in index) or 1})",
    functions={
        **{name: name + "({})" for name in ("sin", "cos", "atan", "sign")},
        "atan2": "atan2({}, {})",
        "sqrt": "sqrt(max({}, 0))",
        "max": "max({}, {})",
    },
    result="result = {};",
    matrix=lambda rows, vector: ["result = [", *(f"\0\0\0\0{row};" for row in rows), "];"],
    open_ik=lambda point, dof: (
        (
            "whole = numel(pose) ~= 3;\nif ~whole\n    pose = [eye(4, 3), [pose(:); 1]];\nend"
            if point
            else "whole = true;"
        )
        + "\n[U, ~, W_] = svd(pose(1:3, 1:3));"
        "\nif max(max(abs(U*W_' - pose(1:3, 1:3)))) < 2e-3  % a rounded rotation is made exact"
        "\n    pose(1:3, 1:3) = U*W_';\nend"
        f"\nresult = zeros(0, {dof});  % one row for each solution\nfound = {{}};"
    ),
    loop="for {} = {}",
    options={"either": "[1, -1]", "root": "real_roots([{}])", "atan2": "angles({})"},
    keep="[result, found] = keep(result, found, [{}], [{}], [{}], pose, whole);",
    close_ik="",
    helpers=_MATLAB_HELPERS,
)
