"""Confidence intervals that condition on the total number of cases, one to a module.

A module gives two functions of arrays, both on the scale of the odds r(1 − VE):

- `p_value(vaccine, control, odds)`: the one-sided evidence that the true odds are lower;
- `upper_odds(vaccine, control, tail)`: the odds at which that p-value equals `tail`.

Swapping the arms gives the other limit. A method without that symmetry adds `lower_odds`.
"""
