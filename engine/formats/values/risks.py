"""Spreads and named risks as users type them: `0.9..1.5@A,B` and `Rain=30%:x1.2..1.5@Roof`."""

from collections.abc import Sequence

from engine.errors import Fault, InputError
from engine.exact import Number, exact, ratio, spell
from engine.model.uncertainty import Effect, Risk, Spread

_SIGNS = {"x": Effect.MULTIPLIES, "×": Effect.MULTIPLIES, "*": Effect.MULTIPLIES, "+": Effect.ADDS}


def parse_spread(text: str) -> Spread:
    factors, _, names = text.partition("@")
    low, dots, high = factors.partition("..")
    if not dots:
        raise InputError(Fault(f'"{text}" is not a spread.', "Write two factors, such as 0.9..1.5."))
    return Spread(parse_share(low), parse_share(high), parse_names(names))


def parse_risk(text: str) -> Risk:
    name, equals, rest = text.partition("=")
    numbers, _, names = rest.partition("@")
    probability, colon, effect = numbers.partition(":")
    if not (equals and colon):
        raise InputError(Fault(f'"{text}" is not a risk.', "Write it as Rain=30%:x1.2..1.5@A,B."))
    return risk_of(name, probability, effect, names)


def risk_of(name: str, probability: str, effect: str, names: str) -> Risk:
    effect = effect.strip()
    if (kind := _SIGNS.get(effect[:1].lower())) is None:
        remedy = "Write x1.2..1.5 to multiply each duration, or +5..10 to add to each."
        raise InputError(Fault(f'"{effect}" is not an effect.', remedy))
    if kind is Effect.ADDS and "%" in effect:
        raise InputError(Fault(f'"{effect}" adds a percentage.', "Write a factor instead: x1.2 for +20%."))
    low, _, high = effect[1:].partition("..")
    amounts = parse_share(low), parse_share(high or low)
    return Risk(name.strip(), parse_share(probability), *amounts, kind, parse_names(names))


def parse_share(text: str) -> Number:
    """A number, or a percentage."""
    text = text.strip()
    try:
        return ratio(exact(text.removesuffix("%")), 100 if text.endswith("%") else 1)
    except ValueError:
        raise InputError(Fault(f'"{text}" is not a number.', "Write one such as 0.3 or 30%.")) from None


def parse_names(text: str) -> tuple[str, ...]:
    """Between semicolons, or between commas if there is no semicolon."""
    return tuple(filter(None, map(str.strip, text.split(";" if ";" in text else ","))))


def names_text(names: Sequence[str]) -> str:
    return "; ".join(names) + ";" * (len(names) == 1 and "," in names[0])


def effect_text(risk: Risk) -> str:
    amounts = "..".join(dict.fromkeys(map(spell, (risk.low, risk.high))))
    return ("+" if risk.effect is Effect.ADDS else "x") + amounts
