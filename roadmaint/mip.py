"""Mixed-integer models on HiGHS: building one row by row, and solving it against a deadline."""

import math
from array import array
from collections.abc import Iterable
from typing import Any, NamedTuple

import highspy
import numpy as np
from scipy import sparse

from roadmaint.deadline import Deadline
from roadmaint.model.arrays import Flags, Floats

# The relative gap within which a choice counts as solved exactly.
OPTIMALITY_GAP = 1e-6
# A model of this many entries takes about a gigabyte by the time that HiGHS holds it.
_MOST_ENTRIES = 12_000_000


class TooLargeError(Exception):
    """A model could not be built in the time or the memory."""


Terms = list[tuple[int, float]]  # of a row: a column, and its coefficient


class Model(NamedTuple):
    """Minimise cost · v, where 0 ≤ v ≤ upper and row_lower ≤ matrix · v ≤ row_upper."""

    cost: Floats
    upper: Floats
    integer: Flags
    matrix: Any  # scipy's csc_array
    row_lower: Floats
    row_upper: Floats

    def only(self, columns: Any) -> "Model":
        return self._replace(
            cost=self.cost[columns],
            upper=self.upper[columns],
            integer=self.integer[columns],
            matrix=self.matrix[:, columns],
        )


class Outcome(NamedTuple):
    """`values` is None without a solution: then `finished` means that there is none."""

    values: Floats | None
    objective: float
    bound: float
    finished: bool
    duals: Floats


class Builder:
    """Collects columns and rows, in either order. Given a deadline, it may raise TooLargeError."""

    def __init__(self, deadline: Deadline | None = None) -> None:
        self._deadline = deadline
        self._columns: list[tuple[float, float, bool]] = []
        self._rows: list[tuple[float, float]] = []
        self._entry_rows, self._entry_columns = array("i"), array("i")
        self._entry_values = array("d")

    def column(
        self,
        cost: float = 0.0,
        *,
        upper: float = math.inf,
        integer: bool = False,
        ones: Iterable[int] = (),
    ) -> int:
        """Add a variable, with a coefficient of 1 in each of the rows `ones`."""
        self._columns.append((cost, upper, integer))
        for row in ones:
            self._put(row, len(self._columns) - 1, 1.0)
        return len(self._columns) - 1

    def row(
        self,
        terms: Iterable[tuple[int, float]] = (),
        *,
        lower: float = -math.inf,
        upper: float = math.inf,
    ) -> int:
        self._rows.append((lower, upper))
        for column, value in terms:
            self._put(len(self._rows) - 1, column, value)
        return len(self._rows) - 1

    def build(self) -> Model:
        columns = np.array(self._columns, dtype=np.float64).reshape(-1, 3)
        rows = np.array(self._rows, dtype=np.float64).reshape(-1, 2)
        entries = (
            np.array(self._entry_values),
            (np.array(self._entry_rows), np.array(self._entry_columns)),
        )
        matrix = sparse.csc_array(entries, shape=(len(rows), len(columns)))
        return Model(columns[:, 0], columns[:, 1], columns[:, 2] > 0, matrix, *rows.T)

    def _put(self, row: int, column: int, value: float) -> None:
        self._entry_rows.append(row)
        self._entry_columns.append(column)
        self._entry_values.append(value)
        entries = len(self._entry_values)
        if entries % 16384 or self._deadline is None:
            return
        if self._deadline.passed or entries > _MOST_ENTRIES:
            raise TooLargeError


def solve(
    model: Model, deadline: Deadline, *, start: Floats | None = None, **options: object
) -> Outcome:
    """Solve until done or the deadline. Without integers, the outcome has the rows' duals."""
    highs = _load(model)
    defaults = {"time_limit": deadline.remaining, "mip_rel_gap": OPTIMALITY_GAP / 10}
    for name, value in (defaults | {"mip_abs_gap": 1e-9} | options).items():
        if highs.setOptionValue(name, value) != highspy.HighsStatus.kOk:
            raise ValueError(f"HiGHS {highs.version()} refuses the option {name} = {value!r}")
    if start is not None:
        highs.setSolution(len(start), np.arange(len(start), dtype=np.int32), start)

    def check(event: Any) -> None:
        if deadline.interrupted:
            event.interrupt()

    highs.cbMipInterrupt.subscribe(check)
    highs.run()
    status, info, solution = highs.getModelStatus(), highs.getInfo(), highs.getSolution()
    codes = highspy.HighsModelStatus
    duals = np.array(solution.row_dual)
    if status in (codes.kInfeasible, codes.kUnboundedOrInfeasible):
        return Outcome(None, math.inf, math.inf, True, duals)
    finished = status == codes.kOptimal
    bound = info.mip_dual_bound if model.integer.any() else -math.inf
    if info.primal_solution_status != highspy.kSolutionStatusFeasible:
        return Outcome(None, math.inf, bound, False, duals)
    objective = info.objective_function_value
    if finished and not model.integer.any():
        bound = objective
    return Outcome(np.array(solution.col_value), objective, bound, finished, duals)


def _load(model: Model) -> Any:
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    matrix = model.matrix
    highs.passModel(
        *(matrix.shape[1], matrix.shape[0], matrix.nnz),
        *(highspy.MatrixFormat.kColwise, highspy.ObjSense.kMinimize, 0.0),
        *(model.cost, np.zeros(len(model.cost)), model.upper, model.row_lower, model.row_upper),
        *(matrix.indptr.astype(np.int32), matrix.indices.astype(np.int32), matrix.data),
        model.integer.astype(np.int32),
    )
    return highs
