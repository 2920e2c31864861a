"""Catalog data: ContiTech's XPZ belts as the paper gives them, Gates' longer lengths, and ISO 606 chains."""

from xlsolver import Template

# fmt: off
PULLEYS = [50, 56, 63, 71, 80, 90, 100, 112, 125, 140]
LENGTHS = [
    590, 610, 630, 640, 660, 670, 690, 710, 730, 750, 800, 850, 900, 950, 1000, 1060, 1120, 1180, 1250, 1320, 1400,
    1500, 1600, 1700, 1800, 1900, 2000, 2120, 2240, 2360, 2500, 2650, 2800, 3000, 3150, 3350, 3550,
]
LENGTH_FACTORS = [
    (590, 0.76), (800, 0.81), (900, 0.83), (1000, 0.85), (1120, 0.86), (1250, 0.88), (1400, 0.90), (1600, 0.92),
    (1800, 0.94), (2000, 0.96), (2240, 0.98), (2500, 1.00), (2650, 1.01), (2800, 1.02), (3000, 1.03), (3150, 1.04),
    (3350, 1.05), (3550, 1.06),
]
_SPEEDS = [100, 200, 400, 700, 800, 950, 1200, 1450, 1600, 2000, 2400, 2850, 3200, 3600]
# The paper's Table 4, with its three misprints for 71 mm at 1450 r/min corrected.
_RATINGS = {
    (63, 1.00): [0.14, 0.25, 0.45, 0.70, 0.78, 0.90, 1.08, 1.24, 1.34, 1.58, 1.80, 2.02, 2.17, 2.33],
    (63, 1.05): [0.14, 0.26, 0.46, 0.72, 0.80, 0.92, 1.11, 1.28, 1.38, 1.63, 1.85, 2.09, 2.25, 2.42],
    (63, 1.20): [0.15, 0.28, 0.51, 0.81, 0.91, 1.05, 1.27, 1.47, 1.59, 1.89, 2.17, 2.46, 2.67, 2.90],
    (63, 1.50): [0.16, 0.30, 0.54, 0.86, 0.97, 1.11, 1.35, 1.57, 1.70, 2.03, 2.34, 2.66, 2.90, 3.15],
    (63, 3.00): [0.17, 0.31, 0.56, 0.90, 1.01, 1.16, 1.41, 1.65, 1.79, 2.14, 2.47, 2.82, 3.07, 3.34],
    (71, 1.00): [0.19, 0.34, 0.62, 1.00, 1.12, 1.29, 1.57, 1.83, 1.98, 2.37, 2.73, 3.10, 3.37, 3.66],
    (71, 1.05): [0.19, 0.35, 0.63, 1.01, 1.14, 1.32, 1.60, 1.87, 2.02, 2.42, 2.79, 3.17, 3.45, 3.75],
    (71, 1.20): [0.20, 0.37, 0.69, 1.11, 1.25, 1.44, 1.76, 2.06, 2.24, 2.68, 3.11, 3.55, 3.88, 4.23],
    (71, 1.50): [0.21, 0.39, 0.71, 1.16, 1.30, 1.51, 1.84, 2.16, 2.35, 2.82, 3.27, 3.75, 4.10, 4.48],
    (71, 3.00): [0.21, 0.40, 0.74, 1.20, 1.35, 1.56, 1.91, 2.24, 2.43, 2.93, 3.40, 3.90, 4.27, 4.67],
}
RATINGS = [(*key, speed, power) for key, powers in _RATINGS.items() for speed, power in zip(_SPEEDS, powers)]
_TENSIONS = [
    2.82, 2.69, 2.58, 2.48, 2.39, 2.31, 2.24, 2.17, 2.11, 2.05, 2.00, 1.95, 1.91, 1.87, 1.83, 1.79, 1.76, 1.73, 1.70,
]
CHAINS: list[tuple[float | str, ...]] = [
    ("06B", 9.525, 5.3, 8.9, 0.39), ("08B", 12.7, 7.2, 17.8, 0.70), ("10B", 15.875, 9.1, 22.2, 0.96),
    ("12B", 19.05, 11.1, 28.9, 1.22), ("16B", 25.4, 16.2, 60, 2.80), ("20B", 31.75, 18.5, 95, 3.85),
    ("24B", 38.1, 24.1, 160, 7.45),
]
# fmt: on


def declare(t: Template) -> None:
    t.table("pulleys", "Pulleys", {"diameter": "Diameter (mm)"}, PULLEYS)
    t.table("lengths", "Belt lengths", {"length": "Length (mm)"}, LENGTHS)
    chain = {"size": "Size", "pitch": "Pitch (mm)", "width": "Tooth width (mm)", "load": "Breaking load (kN)"}
    t.table("chains", "Chains", {**chain, "mass": "Mass (kg/m)"}, CHAINS)
    factors = {"length": "Length (mm)", "factor": "c3"}
    t.table("length_factors", "Length factors", factors, LENGTH_FACTORS, ascending=True)
    tensions = list(zip(range(90, 181, 5), _TENSIONS))
    t.table("tension_factors", "Tension factors", {"arc": "Arc (°)", "factor": "k1"}, tensions, ascending=True)
    rating = {"diameter": "Diameter (mm)", "ratio": "Ratio", "speed": "Speed (r/min)", "power": "Power (kW)"}
    t.table("ratings", "Belt ratings", rating, RATINGS)
