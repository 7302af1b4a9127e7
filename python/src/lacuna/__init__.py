"""Fill in the missing entries of arrays and tables, and compare the methods that do so.

    filled = lacuna.complete(x)          # an array, masked array, DataFrame or DataArray; the same kind comes back
    result = lacuna.fit(x)               # the same, with the estimate, intervals, outliers and model
    records = lacuna.run("mine.yaml")    # an experiment, as a DataFrame with a row for each run

Each of them runs the `lacuna` program, which has all the rules.
"""
from ._complete import Result, SliceError, complete, fit
from ._kinds import Samples
from ._method import Problem, serve
from ._options import Options
from ._program import LacunaWarning
from ._run import run

__all__ = ["LacunaWarning", "Options", "Problem", "Result", "Samples", "SliceError", "complete", "fit", "run", "serve"]
