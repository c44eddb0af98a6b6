"""Operations on the trees of sixteen origins at once.

numba has no vector type, and vectorises loops this short only by luck, so these two are written in
LLVM's own terms. LLVM fits them to whatever vector width the processor has.
"""

from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.extending import intrinsic

LANES = 16

_DISTANCES = ir.VectorType(ir.DoubleType(), LANES)
_LINKS = ir.VectorType(ir.IntType(32), LANES)
_Lowering = tuple[Any, Callable[..., Any]]


def _relax(
    _: Any, label: Any, parent: Any, tail: Any, head: Any, cost: Any, link: Any
) -> _Lowering:
    """Lower the head's labels through a link, and make it their parent. True if any fell."""

    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        labels, parents = (_data(context, builder, signature, values, at) for at in (0, 1))
        tail, head, cost, link = values[2:]
        there, best = _through(builder, labels, tail, head, cost)
        better = builder.fcmp_ordered("<", there, best)
        old = builder.load(_row(builder, parents, head, _LINKS), align=4)
        links = builder.select(better, _spread(builder, link, _LINKS), old)
        # The head again, as no link has its top bit set. Seeing that, LLVM would use masked
        # stores, which on AMD's processors take longer than all the rest.
        same = builder.add(head, builder.zext(builder.lshr(link, link.type(31)), head.type))
        builder.store(builder.select(better, there, best), _row(builder, labels, same), align=8)
        builder.store(links, _row(builder, parents, same, _LINKS), align=4)
        return builder.icmp_unsigned("!=", _bits(builder, better), ir.IntType(64)(0))

    index = types.intp
    return types.boolean(label, parent, index, index, types.float64, types.uint32), lower


def _off_tree(_: Any, parent: Any, head: Any, link: Any) -> _Lowering:
    """One bit for each lane whose tree reaches the head by another link."""

    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        row = _row(builder, _data(context, builder, signature, values, 0), values[1], _LINKS)
        link = _spread(builder, values[2], _LINKS)
        return _bits(builder, builder.icmp_unsigned("!=", builder.load(row, align=4), link))

    return types.uint64(parent, types.intp, types.uint32), lower


relax: Callable[..., bool] = intrinsic(_relax)
off_tree: Callable[..., Any] = intrinsic(_off_tree)


def _data(context: Any, builder: Any, signature: Any, values: Any, position: int) -> Any:
    return context.make_array(signature.args[position])(context, builder, values[position]).data


def _row(builder: Any, data: Any, node: Any, kind: Any = _DISTANCES) -> Any:
    first = builder.gep(data, [builder.mul(node, node.type(LANES))])
    return builder.bitcast(first, kind.as_pointer())


def _through(builder: Any, labels: Any, tail: Any, head: Any, cost: Any) -> tuple[Any, Any]:
    """The head's distances through the link, and as they stand."""
    here, best = (builder.load(_row(builder, labels, node), align=8) for node in (tail, head))
    return builder.fadd(here, _spread(builder, cost, _DISTANCES)), best


def _spread(builder: Any, value: Any, kind: Any) -> Any:
    first = builder.insert_element(kind(ir.Undefined), value, ir.IntType(32)(0))
    return builder.shuffle_vector(first, first, _LINKS(None))


def _bits(builder: Any, mask: Any) -> Any:
    return builder.zext(builder.bitcast(mask, ir.IntType(LANES)), ir.IntType(64))
