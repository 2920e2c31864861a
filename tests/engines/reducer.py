"""A two-stage helical reducer of least centre distance, and its optimum by enumeration.

Each stage has a module pick, whole teeth on both gears and a helix angle. The ratios must multiply to exactly 15.
"""

import numpy as np

from tests.support.books import write_book

MODULES = [2, 2.5, 3, 4, 5]
PINION, WHEEL, HELIX = (17, 30), (50, 130), (8, 15)
CONTACT, BENDING = 1.6e5, 6e3


def write_reducer(path):
    """A1:A4 and A5:A8 hold each stage's pick, pinion, wheel and helix angle. All start at zero, an error."""
    cells = {"A1": [0] * 8, "F1": MODULES, "D1": ["=B4+B8", "=B3*B7"]}
    limits = ["D2 = 15", "C1:C4 >= 1"]
    for top, row, load in ((1, 1, "1"), (5, 3, "B3")):
        pick, pinion, wheel, helix = (f"A{top + down}" for down in range(4))
        module, diameter, ratio = (f"B{top + down}" for down in range(3))
        cells[module] = [f"=INDEX(F1:F5,{pick})", f"={module}*{pinion}/COS(RADIANS({helix}))", f"={wheel}/{pinion}"]
        cells[module].append(f"={diameter}*(1+{ratio})/2")
        cells[f"C{row}"] = [
            f"={diameter}^3*{ratio}/({ratio}+1)/({CONTACT}*{load})",
            f"={module}*{diameter}^2/({BENDING}*{load})",
        ]
        for cell, (low, high) in zip((pick, pinion, wheel, helix), ((1, 5), PINION, WHEEL, HELIX)):
            limits += [f"{cell} >= {low}", f"{cell} <= {high}"]
        limits.append(f"{pick}:{wheel} int")
    return write_book(path, cells, "A1:A8", limits, minimise="D1")


def least_centre_distance():
    teeth = [(a, b) for a in range(PINION[0], PINION[1] + 1) for b in range(WHEEL[0], WHEEL[1] + 1)]
    return min(_stage(a, b, 1) + _stage(c, d, b / a) for a, b in teeth for c, d in teeth if b * d == 15 * a * c)


def _stage(pinion, wheel, load):
    """The helix angle only sets the pinion's diameter, so take the least diameter that is strong enough."""
    module, ratio = np.array(MODULES), wheel / pinion
    least, most = (module * pinion / np.cos(np.radians(angle)) for angle in HELIX)
    strong = np.maximum(np.cbrt(CONTACT * load * (ratio + 1) / ratio), np.sqrt(BENDING * load / module))
    return np.where(strong <= most, np.maximum(least, strong), np.inf).min() * (1 + ratio) / 2
