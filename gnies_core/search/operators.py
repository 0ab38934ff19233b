"""The insert, delete and turn operators (Chickering 2002; Hauser and Bühlmann 2012).

Each acts on a pair (x, y) and a clique C of y's undirected neighbours: those that are parents
of y in the member DAG where the edge changes. With N the neighbours of y adjacent to x, the
papers' sets are T = C − N for insert and H = N − C for delete.
"""

import math
from typing import NamedTuple

import numpy as np

from gnies_core.compiled import inlined, subroutine
from gnies_core.graph.pdag import BLOCKED, REACHED, UNSEEN, adjacent, has_arrow, has_line, spread
from gnies_core.score.local import Scorer, local_score

INSERT, DELETE, TURN = range(3)


class Board(NamedTuple):
    """The current class, and room to look for the next move."""

    graph: np.ndarray
    is_target: np.ndarray
    gains: np.ndarray  # [y, x]: the best gain of an operator on (x, y)
    lists: np.ndarray  # one row for each name below


NEIGHBOURS, CLIQUE, IN_CLIQUE, CHOSEN, MARKS, STACK = range(6)


def new_board(size: int) -> Board:
    return Board(
        np.zeros((size, size), np.uint8),
        np.zeros(size, bool),
        np.zeros((size, size)),
        np.zeros((STACK + 1, size), np.int64),
    )


@subroutine
def score_operators(scorer: Scorer, board: Board, operator: int, y: int, only: int) -> None:
    """Fill ``gains[y]`` with upper bounds: the conditions on paths are not looked at.

    With ``only`` ≥ 0, find that x's best fully valid operator instead, and put its C in CHOSEN.
    """
    graph, lists = board.graph, board.lists
    first, last = (0, len(graph)) if only < 0 else (only, only + 1)
    neighbours = 0
    for node in range(len(graph)):
        if has_line(graph, node, y):
            lists[NEIGHBOURS, neighbours] = node
            neighbours += 1
    for x in range(first, last):
        board.gains[y, x] = -math.inf
    size = 0
    while size >= 0:
        k = _list_parents(scorer, board, y)
        before = local_score(scorer, y, k, board.is_target[y])
        for x in range(first, last):
            if not _fits(board, operator, x, y, neighbours):
                continue
            gain = _score_toggled(scorer, board, x, y, k) - before
            if operator == TURN:
                gain += _gain_at_tail(scorer, board, x, y)
                _list_parents(scorer, board, y)
            if not board.gains[y, x] < gain < math.inf:
                continue
            if only < 0:
                board.gains[y, x] = gain
            elif operator == DELETE or _paths_allow(board, x, y):
                board.gains[y, x] = gain
                for node in range(len(graph)):
                    lists[CHOSEN, node] = lists[IN_CLIQUE, node]
        size = _next_clique(board, size, neighbours)


@inlined
def _next_clique(board: Board, size: int, neighbours: int) -> int:
    """Step depth first through the cliques among NEIGHBOURS; returns the size, −1 at the end."""
    lists = board.lists
    place = lists[CLIQUE, size - 1] + 1 if size else 0
    while place < neighbours or size:
        if place == neighbours:
            size -= 1
            place = lists[CLIQUE, size]
            lists[IN_CLIQUE, lists[NEIGHBOURS, place]] = 0
        else:
            node, joins = lists[NEIGHBOURS, place], True
            for i in range(size):
                joins &= adjacent(board.graph, node, lists[NEIGHBOURS, lists[CLIQUE, i]])
            if joins:
                lists[CLIQUE, size] = place
                lists[IN_CLIQUE, node] = 1
                return size + 1
        place += 1
    return -1


@inlined
def _list_parents(scorer: Scorer, board: Board, y: int) -> int:
    """Put pa(y) ∪ C in the scorer's family; returns their number."""
    k = 0
    for node in range(len(board.graph)):
        scorer.work.family[k] = node
        k += has_arrow(board.graph, node, y) | (board.lists[IN_CLIQUE, node] != 0)
    return k


@inlined
def _fits(board: Board, operator: int, x: int, y: int, neighbours: int) -> bool:
    """The conditions that need only y's neighbourhood."""
    graph = board.graph
    if operator == INSERT:
        if x == y or adjacent(graph, x, y):
            return False
    elif not (graph[x, y] if operator == DELETE else graph[y, x]):
        return False
    covers_n = within_n = True
    for i in range(neighbours):
        node = board.lists[NEIGHBOURS, i]
        if node != x:
            in_n, in_c = adjacent(graph, node, x), board.lists[IN_CLIQUE, node] != 0
            covers_n &= in_c or not in_n
            within_n &= in_n or not in_c
    if operator == DELETE:
        # C ⊆ N, and x itself must be a parent to be deleted.
        return within_n and (has_arrow(graph, x, y) or board.lists[IN_CLIQUE, x] != 0)
    if operator == TURN and has_line(graph, x, y):
        return not within_n and board.lists[IN_CLIQUE, x] == 0  # else the class stays the same
    return covers_n


@inlined
def _score_toggled(scorer: Scorer, board: Board, x: int, y: int, k: int) -> float:
    """y's score with x added to, or taken from, the k listed parents; the list is kept."""
    family, place = scorer.work.family, k
    for i in range(k):
        if family[i] == x:
            place = i
    if place == k:
        family[k] = x
    else:
        family[place] = family[k - 1]
    score = local_score(scorer, y, k + 1 if place == k else k - 1, board.is_target[y])
    if place < k:
        family[k - 1] = family[place]
        family[place] = x
    return score


@subroutine
def _gain_at_tail(scorer: Scorer, board: Board, x: int, y: int) -> float:
    """What x gains when the turn takes y from its parents."""
    graph, k = board.graph, 0
    was_line = has_line(graph, x, y)
    for node in range(len(graph)):
        in_both = was_line and board.lists[IN_CLIQUE, node] != 0 and adjacent(graph, node, x)
        if node != y and (in_both or has_arrow(graph, node, x)):
            scorer.work.family[k] = node
            k += 1
    return local_score(scorer, x, k, board.is_target[x]) - _score_toggled(scorer, board, y, x, k)


@subroutine
def _paths_allow(board: Board, x: int, y: int) -> bool:
    """Would x → y close no cycle? Reachability answers, so no path is listed."""
    graph, marks, in_clique = board.graph, board.lists[MARKS], board.lists[IN_CLIQUE]
    if has_line(graph, x, y):
        # Turning a line: among y's neighbours, C ∩ N must separate C − N from N − C.
        for node in range(len(graph)):
            if node == x or not has_line(graph, node, y):
                marks[node] = BLOCKED
            elif in_clique[node]:
                marks[node] = BLOCKED if adjacent(graph, node, x) else REACHED
            else:
                marks[node] = UNSEEN
        spread(graph, marks, board.lists[STACK])
        for node in range(len(graph)):
            if marks[node] == REACHED and adjacent(graph, node, x):
                return False
        return True
    # C must block every semi-directed path from y to x. When turning y → x, that arrow is
    # exempt and x's neighbours block too.
    turning = graph[y, x] != 0
    for node in range(len(graph)):
        if node == y or in_clique[node] or (turning and has_line(graph, node, x)):
            marks[node] = BLOCKED
        else:
            marks[node] = REACHED if graph[y, node] and node != x else UNSEEN
    spread(graph, marks, board.lists[STACK])
    return marks[x] != REACHED


@inlined
def apply_operator(board: Board, operator: int, x: int, y: int) -> None:
    """Turn the graph into the operator's PDAG, with C in CHOSEN."""
    graph, chosen = board.graph, board.lists[CHOSEN]
    graph[x, y] = operator != DELETE
    graph[y, x] = 0
    for node in range(len(graph)):
        if not has_line(graph, node, y):
            continue
        if operator != DELETE:
            if chosen[node]:
                graph[y, node] = 0
        elif not chosen[node] and adjacent(graph, node, x):
            graph[node, y] = 0
            if has_line(graph, node, x):
                graph[node, x] = 0
