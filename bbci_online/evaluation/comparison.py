"""Means and paired tests over a cohort's results."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations
from typing import Any

import numpy as np
from scipy import stats

from bbci_online.evaluation.replay import Result

_MEASURES = ("accuracy", "auc", "itr_bits_per_min")


@dataclass(frozen=True)
class Comparison:
    results: Sequence[Result]

    def accuracies(self) -> dict[str, dict[str, float]]:
        """By method, and then by subject."""
        found: dict[str, dict[str, float]] = {}
        for result in self.results:
            if result.accuracy is not None:
                found.setdefault(result.method, {})[result.subject] = result.accuracy
        return found

    def means(self) -> dict[str, dict[str, float]]:
        means = {}
        for method in self.accuracies():
            own = [result for result in self.results if result.method == method and not result.error]
            means[method] = {key: float(np.mean([getattr(result, key) for result in own])) for key in _MEASURES} | {
                "subjects": len(own),
                "above_chance": sum((result.accuracy or 0) > (result.chance_limit or 1) for result in own),
            }
        return means

    def tests(self) -> list[dict[str, Any]]:
        """Two-sided Wilcoxon signed-rank tests of accuracy, on the subjects that both methods have."""
        tests = []
        for (first, ours), (second, theirs) in combinations(self.accuracies().items(), 2):
            differences = np.round([ours[name] - theirs[name] for name in ours if name in theirs], 12)
            if len(differences):
                p = float(stats.wilcoxon(differences).pvalue) if np.count_nonzero(differences) > 1 else 1.0
                tests.append(
                    {
                        "methods": [first, second],
                        "difference": float(differences.mean()),
                        "p": p,
                        "subjects": len(differences),
                    }
                )
        return tests

    def facts(self) -> dict[str, Any]:
        return {
            "methods": self.means(),
            "wilcoxon": self.tests(),
            "results": [result.model_dump() for result in self.results],
        }

    def mean_rows(self) -> Sequence[tuple[str, ...]]:
        return [("Method", "Accuracy", "AUC", "Bits/min", "Above chance")] + [
            (
                method,
                f"{mean['accuracy']:.1%}",
                f"{mean['auc']:.3f}",
                f"{mean['itr_bits_per_min']:.2f}",
                f"{mean['above_chance']} of {mean['subjects']}",
            )
            for method, mean in self.means().items()
        ]

    def test_rows(self) -> list[tuple[str, ...]]:
        rows = [
            (" - ".join(test["methods"]), f"{100 * test['difference']:+.1f} points", f"{test['p']:.3g}")
            for test in self.tests()
        ]
        return [("Pair", "Difference", "Wilcoxon p"), *rows] if rows else []
