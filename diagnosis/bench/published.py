"""Tables 3 and 4 of the paper: mean seconds by diagnosis size, on the authors' machine."""

import pandas as pd

CREDIT = (
    "Le, Vidal Silva, Felfernig, Benavides, Galindo and Tran, “FastDiagP: An Algorithm for "
    "Parallelized Direct Diagnosis”, AAAI 2023"
)
SECONDS_A_CHECK = 0.2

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


def with_speedup(table: pd.DataFrame) -> pd.DataFrame:
    """Each cell as text: the runtime, and beyond one core the speed-up and efficiency."""
    columns = {"1 core": [f"{seconds:.2f} s" for seconds in table[1]]}
    for cores in map(int, table.columns[1:]):
        columns[f"{cores} cores"] = [
            f"{seconds:.2f} s\n{alone / seconds:.2f}× · {alone / seconds / (cores - 1):.2f}"
            for seconds, alone in zip(table[cores], table[1], strict=True)
        ]
    return pd.DataFrame(columns, index=table.index)
