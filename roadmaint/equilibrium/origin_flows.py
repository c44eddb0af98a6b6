"""Each origin's share of the link flows: reading, changing, packing and unpacking it."""

import numpy as np
from numba.cpython.unsafe.numbers import trailing_zeros

from roadmaint.equilibrium.layout import Traffic
from roadmaint.jit import entry, inner
from roadmaint.model.arrays import Floats

ONE = np.uint64(1)
# What is left of a flow after nearly all of it is taken is rounding error, not traffic.
RESIDUE = 1e-13


@inner
def bit_of(origin: int) -> np.uint64:
    return ONE << np.uint64(origin & 63)


@inner
def lowest_origin(word: int, bits: np.uint64) -> int:
    """The origin of the lowest bit that is set."""
    return 64 * word + np.int64(trailing_zeros(bits))  # type: ignore[return-value]


@inner
def uses(traffic: Traffic, origin: int, link: int) -> bool:
    return bool(traffic.used[origin >> 6, link] & bit_of(origin))


@inner
def add_flow(traffic: Traffic, origin: int, link: int, amount: float) -> None:
    before = traffic.origin_flow[link, origin] if uses(traffic, origin, link) else 0.0
    traffic.origin_flow[link, origin] = before + amount
    traffic.used[origin >> 6, link] |= bit_of(origin)


@inner
def take_flow(traffic: Traffic, origin: int, link: int, amount: float) -> None:
    left = traffic.origin_flow[link, origin] - amount
    traffic.origin_flow[link, origin] = left
    if left <= RESIDUE * amount:
        traffic.used[origin >> 6, link] &= ~bit_of(origin)


@entry
def pack(traffic: Traffic, packed: Floats) -> None:
    """Copy the origin flows whose bits are set into a flat array."""
    position = 0
    for link in range(len(traffic.flow)):
        for word in range(len(traffic.used)):
            bits = traffic.used[word, link]
            while bits:
                packed[position] = traffic.origin_flow[link, lowest_origin(word, bits)]
                position += 1
                bits &= bits - ONE


@entry
def unpack(traffic: Traffic, packed: Floats, factor: float) -> None:
    """Undo `pack`, scaling every flow, and total the flows by link. The bits must be in place."""
    position = 0
    for link in range(len(traffic.flow)):
        total = 0.0
        for word in range(len(traffic.used)):
            bits = traffic.used[word, link]
            while bits:
                flow = factor * packed[position]
                traffic.origin_flow[link, lowest_origin(word, bits)] = flow
                total += flow
                position += 1
                bits &= bits - ONE
        traffic.flow[link] = total
