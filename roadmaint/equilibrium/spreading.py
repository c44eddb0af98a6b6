"""Which nodes can be reached, from sixty-four places at once: each place is a bit in a word."""

from roadmaint.equilibrium.layout import Index, Roads, Words
from roadmaint.jit import entry
from roadmaint.model.arrays import Flags


@entry
def spread(roads: Roads, passable: Flags, reached: Words, queue: Index, queued: Flags) -> None:
    """Hand each node's bits in `reached` on along the passable links, as far as they go.

    `passable` is by link. The rest are by node, and the last two are scratch.
    """
    size, front, waiting = len(queue), 0, 0
    for node in range(size):
        queued[node] = reached[node] != 0
        if queued[node]:
            queue[waiting] = node
            waiting += 1
    while waiting:
        tail = queue[front]
        queued[tail] = False
        front, waiting = (front + 1) % size, waiting - 1
        for link in range(roads.out_start[tail], roads.out_start[tail + 1]):
            head = roads.head[link]
            if passable[link] and reached[tail] & ~reached[head]:
                reached[head] |= reached[tail]
                if not queued[head]:
                    queued[head] = True
                    queue[(front + waiting) % size] = head
                    waiting += 1
