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
    optional: tuple[str, str]  # an argument with a default: in the head, and in the body
    point: str  # lets a point stand for a pose
    open_ik: str
    loop: str
    options: dict[str, str]
    keep: str
    close_ik: str
    helpers: dict[str, str]


_OPTIONS = {"root": "real_roots([{}])", "atan2": "angles({})", "div": "quotients({}, reach)"}

_PYTHON_HELPERS = {
    "angles": '''\
def angles(y, x):
    """atan2(y, x). Where both are zero the joint is free, and a turn's worth of angles is tried."""
    angle, length = [np.arctan2(y, x)], np.hypot(y, x)
    fan = list(np.arange(72) * np.pi / 36) if length < 1e-7 else []
    return angle + fan if length > 1e-14 else fan + angle''',
    "quotients": '''\
def quotients(top, bottom, reach):
    """top/bottom. Where the divisor is zero the slide is free, and places along it are tried."""
    return [top / bottom] if abs(bottom) > 1e-9 else np.r_[0:61, -1:-61:-1] * reach / 20''',
    "real_roots": '''\
def real_roots(coefficients):
    """Every root turned onto the real axis, since rounding can make a double root complex."""
    roots = np.roots(np.nan_to_num(coefficients))
    at_infinity = [1e16] * (len(coefficients) - 1 - len(roots))  # for leading zeros
    return np.unique([*np.where(roots.real < 0, -abs(roots), abs(roots)), *at_infinity])''',
    "reaching": '''\
def reaching(branches, turning, pose, scales, tolerance):
    """Of each branch's candidates, the first that reaches the pose, unless it is listed already."""

    def miss(q):
        return ((fk(q) - pose)[:3] * scales).ravel()

    result = []
    for candidates in branches.values():
        best, least = None, np.inf
        for q in np.array(candidates, dtype=float):
            if least > tolerance and np.isfinite(q).all() and np.abs(miss(q)).max() < least:
                best, least = q, np.abs(miss(q)).max()
        # Newton's method finds a free joint between the values tried, and sharpens a double root.
        if tolerance < least < (0.2 if len(candidates) > 1 else 100 * tolerance):
            for _ in range(25):
                slopes = [miss(best + h) - miss(best - h) for h in 1e-6 * np.eye(len(best))]
                best = best - np.linalg.pinv(np.transpose(slopes) / 2e-6, 1e-8) @ miss(best)
            least = np.abs(miss(best)).max()
        if least <= tolerance:
            gaps = (np.where(turning, 2 * np.sin((best - q) / 2), best - q) for q in result)
            if all(np.abs(gap).max() > 1e-5 for gap in gaps):
                result.append(np.where(turning, np.arctan2(np.sin(best), np.cos(best)), best))
    return result''',
}

PYTHON = Dialect(
    words="np angles quotients reach real_roots reaching branches scales tolerance float U Vt",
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
    optional=("{}={}", ""),
    point="""\
if pose.size == 3:
    pose, scales = np.c_[np.eye(4, 3), [*pose.flat, 1]], scales * [0, 0, 0, 1]""",
    open_ik="""\
reach = {reach}
scales = np.array([1, 1, 1, 1/reach])  # a length counts as a fraction of the arm's reach
{point}
U, _, Vt = np.linalg.svd(pose[:3, :3])
if np.abs(U @ Vt - pose[:3, :3]).max() < 0.012:  # a rounded rotation is made exact
    pose = np.c_[np.r_[U @ Vt, [[0, 0, 0]]], pose[:, 3]]
branches = {{}}""",
    loop="for {} in {}:",
    options={"either": "(1, -1)", **_OPTIONS},
    keep="branches.setdefault(({}), []).append([{}])",
    close_ik="return reaching(branches, [{}], pose, scales, tolerance)",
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
    "quotients": """\
function result = quotients(top, bottom, reach)
    % top/bottom. Where the divisor is zero the slide is free, and places along it are tried.
    result = [0:60, -1:-1:-60]*reach/20;
    if abs(bottom) > 1e-9
        result = top/bottom;
    end
end""",
    "real_roots": """\
function result = real_roots(coefficients)
    % Every root turned onto the real axis, since rounding can make a double root complex.
    coefficients(~isfinite(coefficients)) = 0;
    result = reshape(roots(coefficients), 1, []);
    result = abs(result).*(1 - 2*(real(result) < 0));
    result(end + 1:numel(coefficients) - 1) = 1e16;  % at infinity, for leading zeros
    result = unique(result);
end""",
    "reaching": """\
function result = reaching(branches, turning, pose, scales, tolerance)
    % Of each branch's candidates, the first that reaches the pose, unless it is listed already.
    % A row of branches holds the choices that make the branch, and then a candidate.
    miss = @(q) reshape(eye(3, 4)*(fk(q) - pose)*diag(scales), [], 1);
    turning = logical(turning);
    n = numel(turning);
    result = zeros(0, n);
    branches = branches(all(isfinite(branches), 2), :);
    while ~isempty(branches)
        own = all(branches(:, 1:end - n) == branches(1, 1:end - n), 2);
        candidates = branches(own, end - n + 1:end);
        branches = branches(~own, :);
        least = Inf;
        for q = candidates'
            if least > tolerance && max(abs(miss(q))) < least
                best = q';
                least = max(abs(miss(q)));
            end
        end
        % Newton's method finds a free joint between the values tried, and sharpens a double root.
        if tolerance < least && least < 100*tolerance + 0.2*(size(candidates, 1) > 1)
            for step = 1:25
                slopes = zeros(12, n);
                for i = 1:n
                    h = 1e-6*((1:n) == i);
                    slopes(:, i) = (miss(best + h) - miss(best - h))/2e-6;
                end
                best = best - (pinv(slopes, 1e-8*norm(slopes))*miss(best))';
            end
            least = max(abs(miss(best)));
        end
        if least <= tolerance
            best(turning) = atan2(sin(best(turning)), cos(best(turning)));
            gaps = result - best;
            gaps(:, turning) = 2*sin(gaps(:, turning)/2);
            if all(max(abs(gaps), [], 2) > 1e-5)
                result(end + 1, :) = best;
            end
        end
    end
end""",
}

MATLAB = Dialect(
    words="U W_ svd abs angles quotients reach real_roots reaching branches scales tolerance "
    "result sin cos atan atan2 sqrt sign max double zeros "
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
    optional=("{}", "if nargin < 2\n    {} = {};\nend"),
    point="""\
if numel(pose) == 3
    pose = [eye(4, 3), [pose(:); 1]];
    scales(1:3) = 0;
end""",
    open_ik="""\
reach = {reach};
scales = [1, 1, 1, 1/reach];  % a length counts as a fraction of the arm's reach
{point}
[U, ~, W_] = svd(pose(1:3, 1:3));
if max(max(abs(U*W_' - pose(1:3, 1:3)))) < 0.012  % a rounded rotation is made exact
    pose(1:3, 1:3) = U*W_';
end
branches = [];""",
    loop="for {} = {}",
    options={"either": "[1, -1]", **_OPTIONS},
    keep="branches(end + 1, :) = [[{}], {}];",
    close_ik="result = reaching(branches, [{}], pose, scales, tolerance);  % one in each row",
    helpers=_MATLAB_HELPERS,
)
