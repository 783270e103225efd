"""Solve a pinned node's equation: a coupling and a sensor g that turn its rule f into its predecessor p.

This is the paper's logical-matrix equation, solved for all columns at once. Where f fixes the coupling's
result, the equation has a solution only if that result is already right. Elsewhere it dictates g.
"""

from __future__ import annotations

from bnsense.logic.function import Function
from bnsense.logic.gates import FALSE, TRUE, Builder, Shape, cached_on_shape, variable
from bnsense.logic.simplify import is_ordinary, simplified
from bnsense.logic.support import forces, is_always, support

_ABSORBED = {"or": FALSE, "and": TRUE}


def position_of(predecessor: str, rule: Function) -> int:
    """Return the predecessor's place among the rule's names, or the place after them."""
    return rule.names.index(predecessor) if predecessor in rule.names else len(rule.names)


def pin_type(shape: Shape, position: int) -> str:
    """Return a pinned node's type: P2 if its rule reads its predecessor, P3 if it is constant, or P1."""
    positions = support(shape)
    if position in positions:
        return "P2"
    return "P1" if positions else "P3"


@cached_on_shape
def solve(shape: Shape, position: int, choice: str) -> tuple[str, str, bool] | None:
    """Return (pin type, coupling, negated) for a coupling, "direct" or "logic", or None if it cannot work.

    "logic" is xor, except that a constant rule gets the paper's own coupling.
    """
    kind = pin_type(shape, position)

    def absorbs(coupling: str, negated: bool) -> bool:
        value = _ABSORBED[coupling]
        if kind == "P2":
            return forces(shape, position, value ^ negated, value)
        return kind == "P3" and is_always(shape, value)

    if choice in _ABSORBED:
        return next(((kind, choice, negated) for negated in (False, True) if absorbs(choice, negated)), None)
    if choice == "direct" or (choice == "logic" and kind == "P3"):
        return kind, next((coupling for coupling in _ABSORBED if absorbs(coupling, False)), "replace"), False
    return kind, "xor" if choice == "logic" else choice, False


def xor_sensor(predecessor: str, rule: Function) -> Function:
    """Return g = p ^ f."""
    position = position_of(predecessor, rule)
    names = rule.names if position < len(rule.names) else (*rule.names, predecessor)
    return Function(_xor_shape(rule.shape, position), names)


@cached_on_shape
def _xor_shape(shape: Shape, position: int) -> Shape:
    builder = Builder(max(shape.arity, position + 1))
    predecessor = variable(position)
    if not is_ordinary(shape):
        # The rule stays whole inside the sensor, where a later check finds it without a solver.
        return builder.finish(
            builder.differ(predecessor, builder.embed(shape, map(variable, range(shape.arity))))
        )
    off, on = (builder.cofactor(shape, position, setting) for setting in (FALSE, TRUE))
    return simplified(
        builder.finish(builder.either(builder.both(predecessor, on ^ 1), builder.both(predecessor ^ 1, off)))
    )


def xor_offset(sensor: Function, rule: Function, predecessor: str) -> int | None:
    """Prove g ^ f = p and return 0, or prove g ^ f = !p and return 1, or else return None."""
    places = dict(zip(rule.names, range(len(rule.names))))
    arguments = tuple([places.setdefault(name, len(places)) for name in (predecessor, *sensor.names)])
    return _xor_offset(rule.shape, sensor.shape, arguments)


@cached_on_shape
def _xor_offset(rule: Shape, sensor: Shape, arguments: tuple[int, ...]) -> int | None:
    builder = Builder(max(rule.arity, max(arguments) + 1))
    wanted = builder.differ(variable(arguments[0]), builder.embed(rule, map(variable, range(rule.arity))))
    offset = builder.finish(builder.differ(wanted, builder.embed(sensor, map(variable, arguments[1:]))))
    value = offset.evaluate([FALSE] * offset.arity)
    return value if is_always(offset, value) else None
