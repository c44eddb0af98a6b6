"""Turning a register into a works file."""

from pathlib import Path

from roadmaint.engine.connection import open_store
from roadmaint.errors import InputError
from roadmaint.exports.files import write_file
from roadmaint.exports.tables import table_as_csv, table_as_workbook
from roadmaint.loaders.network.reference import as_told
from roadmaint.loaders.programme.placed_file import place_register
from roadmaint.model.placement import Placement
from roadmaint.options.declaring import declared, keywords_of
from roadmaint.options.loading import LoadOptions, PlaceCall, RegisterOptions, TextOptions

__all__ = ["Placement", "place"]

_TABLES = {".csv": table_as_csv, ".xlsx": table_as_workbook}


@keywords_of(PlaceCall)
def place(call: PlaceCall) -> Placement:
    """Find each work's links on a stored network. Nothing is stored.

    Where the works file to write is already there, what a person corrected in it is kept.
    """
    register = Path(call.register)
    outputs = list(map(Path, [call.output] if isinstance(call.output, str | Path) else call.output))
    tables = [path for path in outputs if path.suffix.lower() in _TABLES]
    pages = [path for path in outputs if path.suffix.lower() in (".html", ".htm")]
    if len(tables) + len(pages) < len(outputs) or len(tables) > 1:
        raise InputError("--output takes one file that ends in .csv or .xlsx, and one in .html.")
    if any(path.resolve() == register.resolve() for path in outputs):
        raise InputError("--output names the register itself. Give it another name.")
    shared = (*declared(RegisterOptions), *declared(TextOptions))
    options = LoadOptions(**{option.name: getattr(call, option.name) for option in shared})
    with open_store(call.progress) as store:
        stored = store.pull(call.network)
    earlier = next((path for path in tables if path.is_file() and path.stat().st_size), None)
    found = place_register(
        register,
        stored.name,
        as_told(stored.network, options),
        options,
        earlier=earlier,
        drawn=bool(pages),
    )
    for path in tables:
        rows = ([row.get(name, "") for name in found.headings] for row in found.rows)
        write_file(path, _TABLES[path.suffix.lower()](found.headings, rows))
    for path in pages:
        from roadmaint.report.review import review_page  # slow to import

        write_file(path, review_page(register.name, found.placement, found.sketches).encode())
    return found.placement
