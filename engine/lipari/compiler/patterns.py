"""`match`. A pattern becomes a run of tests that bind its variables as they go."""

import ast
from functools import partial

from lipari.compiler import templates
from lipari.compiler.composition import side_by_side, unless_taken
from lipari.compiler.conditions import guard
from lipari.compiler.frame import Frame, compiles_rule
from lipari.compiler.templates import Code
from lipari.core import modular
from lipari.core.nodes import Binder


@compiles_rule(modular.Match)
def _match(frame: Frame, node: modular.Match) -> Code:
    subject, taken = frame.temporary(), frame.temporary()

    def arm_code(inner: Frame, arm: modular.MatchArm) -> Code:
        matcher = _Matcher(inner.at(arm.pattern))
        matcher.add(arm.pattern, inner.expression("S", S=subject))
        body = inner.code("TAKEN = True", TAKEN=taken) + inner.rule(arm.body)
        guarded = inner.code("if C: BODY", C=guard(inner, arm.guard), BODY=body)
        matched = inner.bound(matcher.binders) + guarded
        return inner.code("if TEST: BODY", TEST=matcher.test(), BODY=matched)

    def code_of(arms: list[modular.MatchArm]) -> Code:
        return side_by_side(frame, [(arm, partial(arm_code, arm=arm)) for arm in arms])

    attempts = code_of([arm for arm in node.arms if not _is_fallback(arm)])
    fallback = code_of([arm for arm in node.arms if _is_fallback(arm)])
    start = frame.code("S = X", S=subject, X=frame.term(node.subject))
    return start + unless_taken(frame, taken, attempts, fallback)


def _is_fallback(arm: modular.MatchArm) -> bool:
    return isinstance(arm.pattern, modular.Wildcard) and arm.guard is None


class _Matcher:
    def __init__(self, frame: Frame) -> None:
        self._frame = frame
        self._tests: list[ast.expr] = []
        # Two values for one name are an error only if all the rest of the pattern matches.
        self._agreements: list[ast.expr] = []
        self.binders: list[Binder] = []

    def test(self) -> ast.expr:
        frame = self._frame
        tests = [frame.constant(True), frame.constant(True), *self._tests, *self._agreements]
        test: ast.expr = templates.placed(ast.BoolOp(ast.And(), tests), frame.site)
        return frame.expression("trace.guard(SITE, X)", X=test) if frame.build.traced else test

    def add(self, pattern: modular.Pattern, value: ast.expr) -> None:
        frame = self._frame
        whole = frame.temporary()
        match pattern:
            case modular.Capture(binder=binder):
                self._bind(binder, value)
            case modular.Equals(value=term):
                self._require("X == Y", X=value, Y=frame.term(term))
            case modular.Singleton(member=member):
                self._require("type(W := X) in SET_TYPES and len(W) == 1", W=whole, X=value)
                self.add(member, frame.expression("next(iter(W))", W=whole))
            case modular.ListPattern(items=items, rest=rest):
                count = frame.constant(len(items))
                template = f"type(W := X) in LIST_TYPES and len(W) {'>=' if rest else '=='} N"
                self._require(template, W=whole, X=value, N=count)
                for index, item in enumerate(items):
                    self.add(item, frame.expression("W[I]", W=whole, I=frame.constant(index)))
                if rest:
                    self.add(rest, frame.expression("sublist(W, N, len(W))", W=whole, N=count))
            case modular.Regex(expression=expression, groups=groups):
                template = "type(T := X) is str and (W := whole_match(E, T)) is not None"
                regex = frame.constant(expression)
                self._require(template, T=frame.temporary(), W=whole, X=value, E=regex)
                for group in groups:
                    name = frame.constant(group.name)
                    self._bind(group, frame.expression("W[NAME]", W=whole, NAME=name))

    def _require(self, template: str, **holes: templates.Hole) -> None:
        self._tests.append(self._frame.expression(template, **holes))

    def _bind(self, binder: Binder, value: ast.expr) -> None:
        frame = self._frame
        variable = target = frame.build.variable(binder)
        if binder in self.binders:
            target = frame.temporary()
            name = frame.constant(binder.name)
            template = "V == T or bound_twice(NAME, V, T)"
            self._agreements.append(frame.expression(template, NAME=name, V=variable, T=target))
        else:
            self.binders.append(binder)
        self._require("(V := X) is V", V=target, X=value)
