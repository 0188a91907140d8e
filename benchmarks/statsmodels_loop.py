"""The baseline for a file of trials: what one would write with statsmodels alone."""

import csv
import sys

from statsmodels.stats.rates import confint_poisson_2indep

with open(sys.argv[1], encoding="utf-8", newline="") as file:
    writer = csv.writer(sys.stdout)
    for row in csv.DictReader(file):
        vaccine = int(row["vaccine_cases"]), float(row["vaccine_time"])
        control = int(row["control_cases"]), float(row["control_time"])
        low, high = confint_poisson_2indep(*vaccine, *control, method="waldcc")
        writer.writerow([row["name"], 1 - high, 1 - low])
