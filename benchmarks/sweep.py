"""Times a 100-case sweep on one worker and on two. Run from the checkout: python -m benchmarks.sweep"""

import time

import numpy as np

import xlsolver


def main() -> None:
    vary = {"power": np.linspace(1, 10, 20), "output_speed": np.linspace(500, 900, 5)}
    seconds, rows = {}, {}
    for workers in (1, 2):
        began = time.perf_counter()
        rows[workers] = xlsolver.sweep("belt-chain", vary, workers=workers).rows
        seconds[workers] = time.perf_counter() - began
    print(f"One worker {seconds[1]:.1f} s, two {seconds[2]:.1f} s: {seconds[1] / seconds[2]:.2f} times as fast")
    print("The results are", "the same" if rows[1] == rows[2] else "DIFFERENT")


if __name__ == "__main__":
    main()
