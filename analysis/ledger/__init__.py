"""The ledger: every published number, recomputed and judged.

data/published.csv holds what was printed. The modules in `sources` compute our side of each
row, and `verdicts` compares the two.
"""
