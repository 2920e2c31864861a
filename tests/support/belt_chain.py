"""The published belt-and-chain model, stated apart from the template and solved by trying every design."""

import numpy as np

DIAMETERS = [50, 56, 63, 71, 80, 90, 100, 112, 125, 140]
LENGTHS = [590, 610, 630, 640, 660, 670, 690, 710, 730, 750]
RESULTS = ["pulley_diameter", "belt_length", "belts", "driver_teeth", "driven_teeth", "chain_links"]


def belt_volume(d1, length, belts, ratio, power, n1):
    d2 = d1 * ratio
    rest = length - np.pi * (d1 + d2) / 2
    a = (rest + np.sqrt(rest**2 - 2 * (d2 - d1) ** 2)) / 4
    c1 = 1.25 * (1 - 5 ** (-2 * np.arccos((d2 - d1) / (2 * a)) / np.pi))
    c3 = np.polyval([1.26e-11, -1.07e-7, 3.63e-4, 0.641], length)
    s = n1 / 2418.055
    rating = (
        -4.66e-8 * (d1 * s) ** 3 + 0.111 * (d1 * s) ** 0.91 - 2.775 * s / (ratio * (2 / (1 + ratio**5.3)) ** (1 / 5.3))
    )
    fits = (belts * c1 * c3 * rating >= 1.1 * power) & (0.7 * (d1 + d2) <= a) & (a <= 2 * (d1 + d2))
    return np.where(fits & (np.pi * d1 * n1 <= 3e6), (a + (d1 + d2) / 2) * (12 * belts + 4) * d2, np.inf)


def chain_volume(z1, z2, links, power, n4):
    k = 2 * links - z1 - z2
    c = 12.7 / 8 * (k + np.sqrt(k**2 - np.pi / 3.88 * (z2 - z1) ** 2))
    d3, d4, v = 12.7 / np.sin(np.pi / z1), 12.7 / np.sin(np.pi / z2), n4 * z2 * 12.7 / 60000
    fits = (c >= 30 * 12.7) & (c <= 50 * 12.7) & (8 * (1700 * power * 19 / z1 / v + 0.7 * v**2) <= 17800)
    return np.where(fits, (c + (d3 + d4) / 2) * 7.2 * d4, np.inf)


def best_design(power=4.1231, n1=2418.055, n4=760.6):
    """The least volume and its design. Given the teeth, the two stages are independent."""
    belts = np.array(np.meshgrid(DIAMETERS, LENGTHS, range(1, 11))).reshape(3, -1)
    links = np.arange(60, 200)
    best = (np.inf, ())
    with np.errstate(invalid="ignore"):
        for z1 in range(19, 115):
            for z2 in range(max(z1, 50 - z1), 115):
                chain = chain_volume(z1, z2, links, power, n4)
                if chain.min() < best[0]:
                    belt = belt_volume(*belts, n1 / n4 * z1 / z2, power, n1)
                    best = min(
                        best, (belt.min() + chain.min(), (*belts[:, belt.argmin()], z1, z2, links[chain.argmin()]))
                    )
    return best
