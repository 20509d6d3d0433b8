"""Tables 3 and 4 of the paper as printed, and the size of the runs behind them."""

import pandas as pd

CREDIT = (
    "Le, Vidal Silva, Felfernig, Benavides, Galindo and Tran, “FastDiagP: An Algorithm for "
    "Parallelized Direct Diagnosis”, AAAI 2023"
)
# The paper gives no time for a check. In the authors' result files, the sequential runs of
# Table 3 come to 0.21 s for each check that they count.
SECONDS_A_CHECK = 0.2

# The authors' runs consider these clauses of the model first, and then the requirements, whose
# mean number is given for each diagnosis size.
CLAUSES = 12_075
REQUIREMENTS = {1: 28, 2: 38, 4: 77, 8: 116, 16: 205}

_SIZES = pd.Index([1, 2, 4, 8, 16], name="Diagnosis size")
_SEQUENTIAL = [4.56, 5.60, 8.13, 11.96, 20.95]

# By cores, with maxGCC = cores − 1.
TABLE_3 = pd.DataFrame(
    {
        1: _SEQUENTIAL,
        4: [3.08, 4.00, 5.95, 9.06, 16.80],
        8: [2.77, 3.69, 5.76, 8.74, 16.38],
        16: [2.63, 3.71, 6.43, 9.63, 19.02],
        32: [3.29, 5.05, 10.11, 14.52, 29.28],
    },
    index=_SIZES,
)

# As printed, which is not always what the rounded runtimes give.
SPEEDUP = pd.DataFrame(
    {
        4: [1.48, 1.40, 1.37, 1.32, 1.25],
        8: [1.65, 1.52, 1.41, 1.37, 1.28],
        16: [1.74, 1.51, 1.26, 1.24, 1.10],
        32: [1.39, 1.11, 0.80, 0.82, 0.72],
    },
    index=_SIZES,
)
EFFICIENCY = pd.DataFrame(
    {
        4: [0.49, 0.47, 0.46, 0.44, 0.42],
        8: [0.24, 0.22, 0.20, 0.20, 0.18],
        16: [0.12, 0.10, 0.08, 0.08, 0.07],
        32: [0.05, 0.04, 0.03, 0.03, 0.02],
    },
    index=_SIZES,
)

# By cores, with maxGCC = 7.
TABLE_4 = pd.DataFrame(
    {
        1: _SEQUENTIAL,
        8: [2.78, 3.69, 5.76, 8.74, 16.38],
        16: [2.79, 3.70, 5.80, 8.78, 16.41],
        32: [2.81, 3.72, 5.87, 8.84, 16.64],
    },
    index=_SIZES,
)
