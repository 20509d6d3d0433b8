"""The public functions: they join a model, its solvers and the algorithms."""
