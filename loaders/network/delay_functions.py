"""Each link's delay function, and its two parameters."""

import numpy as np

from roadmaint.loaders.tables.messages import Notes
from roadmaint.loaders.tables.schema import key
from roadmaint.loaders.tables.table import Table
from roadmaint.model.arrays import Flags, Floats
from roadmaint.options.loading import LoadOptions
from roadmaint.wording import counted, quote

_NAMES = {
    **dict.fromkeys(("conical", "conic", "spiess"), "conical"),
    **dict.fromkeys(("akcelik", "akçelik"), "akcelik"),
    **dict.fromkeys(("bpr", ""), "bpr"),
}


def delay_functions(
    table: Table, options: LoadOptions, notes: Notes
) -> tuple[list[str], Floats, Floats]:
    """By row, as `Links` holds them."""
    vdfs = np.array([_NAMES.get(key(text), "bpr") for text in table.raw("vdf")])
    conical, akcelik = vdfs == "conical", vdfs == "akcelik"
    bpr = ~conical & ~akcelik
    for rows, what in (
        (table.where("vdf", lambda text: key(text) not in _NAMES), "an unknown delay function"),
        (~table.where("vdf", bool) & table.where("tau", bool), "a tau but no vdf"),
    ):
        if rows.any():
            notes.warnings.append(
                f"{table.problems.at(int(table.lines[rows][0]))}: "
                f"{counted(int(rows.sum()), 'link')} "
                f"with {what}, solved as BPR. Under vdf, write bpr, conical or akcelik."
            )
    b = _or_default(_first(table, "vdf_alpha", "b", "alpha"), bpr, "b", options.default_b, notes)
    power = _first(table, "vdf_beta", "power", "beta")
    power = _or_default(power, bpr, "power", options.default_power, notes)
    steep = ~table.where("vdf", bool) & (b > 1) & (b == table.numbers("alpha"))
    if steep.any():
        notes.warnings.append(
            f"{table.problems.at(int(table.lines[steep][0]))}: alpha {b[steep][0]:g} is read as "
            "BPR's b. If the function is conical or Akcelik's, say so under vdf."
        )
    if bpr.all():
        return vdfs.tolist(), b, power
    # Beside columns of their own, b and power are BPR's, whichever rows they are filled on.
    named = "alpha" in table or "vdf_alpha" in table
    alpha = _first(table, "alpha", "vdf_alpha") if named else table.numbers("b")
    beta = _first(table, "beta", "vdf_beta") if named else _first(table, "beta", "power")
    tau = table.numbers("tau")
    with np.errstate(all="ignore"):
        beta = np.where(np.isnan(beta), (2 * alpha - 1) / (2 * alpha - 2), beta)
        negative = 2 + np.hypot(alpha, beta) - alpha - beta < 0
    table.reject(
        conical & ~(alpha > 1),
        lambda _: "a conical link needs an alpha above 1, such as 4; it is not BPR's b",
    )
    table.reject(
        conical & (alpha > 1) & negative,
        lambda row: f"beta {beta[row]:g} makes the empty link's time negative; leave it blank",
    )
    table.reject(
        akcelik & np.isnan(alpha + tau),
        lambda row: f"{quote(table.cell('vdf', row))} needs both alpha and tau; fill them in",
    )
    second = np.where(bpr, power, np.where(conical, beta, tau))
    return vdfs.tolist(), np.where(bpr, b, alpha), second


def _first(table: Table, *names: str) -> Floats:
    """By row: the first of these columns that it fills."""
    values = table.numbers(names[0])
    for name in names[1:]:
        values = np.where(np.isnan(values), table.numbers(name), values)
    return values


def _or_default(values: Floats, rows: Flags, name: str, default: float, notes: Notes) -> Floats:
    if blanks := int(np.isnan(values[rows]).sum()):
        notes.assumptions.append(
            f"{name} = {default:g} on {counted(blanks, 'link')} with none given (--default-{name})."
        )
    return np.nan_to_num(values, nan=default)
