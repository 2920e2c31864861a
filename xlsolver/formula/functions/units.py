"""Units of measure."""

from typing import NamedTuple

from xlsolver.formula.constants import NA
from xlsolver.formula.functions.samples import require
from xlsolver.formula.registry import function
from xlsolver.formula.values import Unsupported
from xlsolver.graph import algebra as a
from xlsolver.graph.node import Term

_INCH, _FOOT, _YARD, _MILE, _SEA_MILE = 0.0254, 0.3048, 0.9144, 1609.344, 1852.0
_POUND, _GRAVITY, _GALLON, _UK_GALLON = 453.59237, 9.80665, 231 * _INCH**3, 0.00454609
_POUND_FORCE = _POUND * _GRAVITY / 1000
_HORSEPOWER = 550 * _FOOT * _POUND_FORCE
_LENGTHS = {"m*": 1.0, "ang*": 1e-10, "in": _INCH, "ft": _FOOT, "yd": _YARD, "mi": _MILE, "Nmi": _SEA_MILE}
_EXPONENTS = (24, 21, 18, 15, 12, 9, 6, 3, 2, 1, 1, -1, -2, -3, -6, -9, -12, -15, -18, -21, -24)
_PREFIXES = dict(zip(["Y", "Z", "E", "P", "T", "G", "M", "k", "h", "da", *"edcmunpfazy"], _EXPONENTS))


def _raised(power: int) -> dict[str, float]:
    def spelt(name: str) -> str:
        return " ".join(f"{name.rstrip('*')}{mark}{power}{'*' * name.count('*')}" for mark in ("", "^"))

    return {spelt(name): size**power for name, size in _LENGTHS.items()}


# By quantity, each unit's names and its size. A name with * takes a metric prefix.
_SIZES: dict[str, dict[str, float]] = {
    "mass": {"g*": 1.0, "lbm": _POUND, "ozm": _POUND / 16, "grain": _POUND / 7000, "stone": 14 * _POUND}
    | {"sg": _POUND * _GRAVITY / _FOOT, "ton": 2000 * _POUND, "uk_ton LTON brton": 2240 * _POUND}
    | {"cwt shweight": 100 * _POUND, "uk_cwt lcwt hweight": 112 * _POUND},
    "length": _LENGTHS | {"ly*": 9.4607304725808e15, "parsec* pc*": 3.08567758128155e16},
    "time": {"yr": 31_557_600.0, "day d": 86_400.0, "hr": 3600.0, "mn min": 60.0, "sec* s*": 1.0},
    "pressure": {"Pa* p*": 1.0, "atm* at*": 101_325.0, "mmHg*": 133.322, "Torr": 101_325 / 760}
    | {"psi": _POUND_FORCE / _INCH**2},
    "force": {"N*": 1.0, "dyn* dy*": 1e-5, "lbf": _POUND_FORCE, "pond*": _GRAVITY / 1000},
    "energy": {"J*": 1.0, "e*": 1e-7, "c*": 4.184, "cal*": 4.1868, "Wh* wh*": 3600.0, "BTU btu": 1055.05585262}
    | {"HPh hh": 3600 * _HORSEPOWER, "flb": _FOOT * _POUND_FORCE},
    "power": {"W* w*": 1.0, "HP h": _HORSEPOWER, "PS": 735.49875},
    "magnetism": {"T*": 1.0, "ga*": 1e-4},
    "temperature": {"K* kel* C cel": 1.0, "F fah Rank": 5 / 9, "Reau": 1.25},
    "area": _raised(2) | {"ar*": 100.0, "ha": 1e4, "uk_acre": 4840 * _YARD**2, "Morgen": 2500.0},
    "volume": _raised(3)
    | {"l* L* lt*": 1e-3, "gal": _GALLON, "qt": _GALLON / 4, "pt us_pt": _GALLON / 8, "cup": _GALLON / 16}
    | {"oz": _GALLON / 128, "tbs": _GALLON / 256, "tsp": _GALLON / 768, "barrel": 42 * _GALLON}
    | {"uk_gal": _UK_GALLON, "uk_qt": _UK_GALLON / 4, "uk_pt": _UK_GALLON / 8},
    "speed": {"m/s* m/sec*": 1.0, "m/h* m/hr*": 1 / 3600, "mph*": _MILE / 3600, "kn": _SEA_MILE / 3600},
    "information": {"bit*": 1.0, "byte*": 8.0},
}
_ZEROS = {"C": 273.15, "cel": 273.15, "Reau": 273.15, "F": 459.67 * 5 / 9, "fah": 459.67 * 5 / 9}  # in kelvin


class _Unit(NamedTuple):
    quantity: str
    size: float


_UNITS = {
    name: _Unit(quantity, size)
    for quantity, sizes in _SIZES.items()
    for names, size in sizes.items()
    for name in names.split()
}


def _unit(name: str) -> _Unit:
    if unit := _UNITS.get(name.replace("*", "?")) or _UNITS.get(name + "*"):
        return unit
    for prefix, exponent in _PREFIXES.items():
        if name.startswith(prefix) and (unit := _UNITS.get(name[len(prefix) :] + "*")):
            return unit._replace(size=unit.size * 10.0 ** (exponent * {"2": 2, "3": 3}.get(name[-1], 1)))
    raise Unsupported(f"gives CONVERT the unit '{name}', which xlsolver does not know")


@function("CONVERT")
def convert(x: Term, source: str, target: str) -> Term:
    old, new = _unit(source), _unit(target)
    require(old.quantity == new.quantity, NA)
    return a.add(a.multiply(old.size / new.size, x), (_ZEROS.get(source, 0.0) - _ZEROS.get(target, 0.0)) / new.size)
