"""Figures in one colour-blind-safe style."""

from analysis.presentation.figures.chart import Chart
from analysis.presentation.figures.distributions import (
    arm_risks,
    both_scales,
    densities,
    difference_densities,
    regions,
    resampling,
    updates,
)
from analysis.presentation.figures.forest import forest
from analysis.presentation.figures.model_graph import hierarchical_graph
from analysis.presentation.figures.studies import (
    boundaries,
    coverage_by_cases,
    coverage_by_efficacy,
    efficacy_curve,
    power,
    share_map,
)

__all__ = [
    "Chart",
    "arm_risks",
    "both_scales",
    "boundaries",
    "coverage_by_cases",
    "coverage_by_efficacy",
    "densities",
    "difference_densities",
    "efficacy_curve",
    "forest",
    "hierarchical_graph",
    "power",
    "regions",
    "resampling",
    "share_map",
    "updates",
]
