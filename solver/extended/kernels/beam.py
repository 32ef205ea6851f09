"""Beam search over the moves of one hold, each child ranked by its greedy completion.

A node is kept as the moves that lead to it, and replayed when its turn comes.
"""

from typing import NamedTuple

import numpy as np

from ...compiled.jit import lean_entry_kernel, lean_kernel
from .filling import copy_state, fill_greedily, next_moves, place
from .records import Blocks, Record, Records, Scratch, State, Task, record_type

# `value` and `signature` are those of the node's greedy completion; `block` to `z` are its last move.
NODE = record_type(f8="value", u8="signature", i4="parent block x y z")
PROGRESS = record_type(
    f8="best_value enough", i8="width branching depth node nodes children best_moves work", b1="done narrowed"
)


class Beam(NamedTuple):
    """`trails[depth % 2, node]` holds a node's moves. `narrowed` is set once a move or node had to be left out."""

    progress: Records
    root: State
    parent: State
    trial: State
    nodes: Records
    children: Records
    trails: Records
    moves: Records
    best: Records


@lean_entry_kernel
def search_beam(blocks: Blocks, task: Task, beam: Beam, scratch: Scratch, work_limit: int) -> None:
    """Goes on until it is done or has passed the work limit. A `branching` of 1 is one greedy pass."""
    progress = beam.progress[0]
    while not progress.done and progress.work < work_limit:
        if progress.node == progress.nodes:
            _descend(beam)
        else:
            _expand(blocks, task, beam, scratch)
            progress.node += 1


@lean_kernel
def _expand(blocks: Blocks, task: Task, beam: Beam, scratch: Scratch) -> None:
    progress, node = beam.progress[0], beam.nodes[beam.progress[0].node]
    copy_state(beam.root, beam.parent)
    for step in range(progress.depth):
        place(blocks, task, beam.parent, scratch, beam.trails[progress.depth % 2, progress.node, step])
    wanted = progress.branching * (progress.width if progress.depth == 0 else 1)
    found = next_moves(blocks, task, beam.parent, scratch, beam.moves[: wanted + 1])
    progress.narrowed |= found == wanted
    progress.work += beam.parent.tally[0].work
    for rank in range(found):
        move = beam.moves[rank]
        if rank == 0 and progress.depth:
            _offer_child(beam, move, node.value, node.signature)
            continue
        copy_state(beam.parent, beam.trial)
        place(blocks, task, beam.trial, scratch, move)
        fill_greedily(blocks, task, beam.trial, scratch)
        outcome = beam.trial.tally[0]
        progress.work += outcome.work
        if outcome.value > progress.best_value:
            _keep_trial(beam)
        if outcome.boxes_left == 0 or outcome.value >= progress.enough or progress.branching == 1:
            progress.done = True
            return
        _offer_child(beam, move, outcome.value, outcome.signature)


@lean_kernel
def _keep_trial(beam: Beam) -> None:
    progress, outcome = beam.progress[0], beam.trial.tally[0]
    progress.best_value, progress.best_moves = outcome.value, outcome.solids
    for step in range(outcome.solids):
        solid, move = beam.trial.solids[step], beam.best[step]
        move.block, move.x, move.y, move.z = solid.block, solid.x0, solid.y0, solid.z0


@lean_kernel
def _offer_child(beam: Beam, move: Record, value: float, signature: np.uint64) -> None:
    """Keeps the best children, and only one of those that end with the same blocks."""
    progress, children = beam.progress[0], beam.children
    for index in range(progress.children):
        if children[index].signature == signature:
            return
    slot = progress.children
    while slot and children[slot - 1].value < value:
        children[slot] = children[slot - 1]
        slot -= 1
    child = children[slot]
    child.value, child.signature, child.parent = value, signature, progress.node
    child.block, child.x, child.y, child.z = move.block, move.x, move.y, move.z
    progress.narrowed |= progress.children == progress.width
    progress.children = min(progress.children + 1, progress.width)


@lean_kernel
def _descend(beam: Beam) -> None:
    progress = beam.progress[0]
    old, new = beam.trails[progress.depth % 2], beam.trails[1 - progress.depth % 2]
    for index in range(progress.children):
        child = beam.children[index]
        beam.nodes[index] = child
        for step in range(progress.depth):
            new[index, step] = old[child.parent, step]
        move = new[index, progress.depth]
        move.block, move.x, move.y, move.z = child.block, child.x, child.y, child.z
    progress.depth += 1
    progress.node, progress.nodes, progress.children = 0, progress.children, 0
    progress.done = progress.nodes == 0
