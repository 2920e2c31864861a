"""Solves the corpus models that Excel had solved, from the saved start and from zeros, and counts the results.

Run from the checkout: python -m benchmarks.corpus
"""

from collections import Counter

import xlsolver
from tests.support.corpus import corpus_models, gain_over_saved, zero_start


def main() -> None:
    print("| Start | Models | No worse than saved | Strictly better | Proven optimal |\n|---|---|---|---|---|")
    for start in ("saved", "zeros"):
        counts: Counter[str] = Counter()
        for path, saved in corpus_models():
            if saved["looks_solved"]:
                settings = zero_start(path, saved["sheet"]) if start == "zeros" else {}
                result = xlsolver.solve(path, sheet=saved["sheet"], set=settings)
                gain = gain_over_saved(result, saved)
                counts.update(models=1, level=gain >= 0, better=gain > 0, proven=result.status == "optimal")
                if gain < 0:
                    print(f"  worse: {path.name}, {saved['sheet']}: {result.objective}, {saved['cached_objective']}")
        print(f"| {start} | {counts['models']} | {counts['level']} | {counts['better']} | {counts['proven']} |")


if __name__ == "__main__":
    main()
