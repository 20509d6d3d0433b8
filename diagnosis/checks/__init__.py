"""Checks other than a warm solver: a function on an executor, any command, and a SAT solver that
starts anew each time."""
