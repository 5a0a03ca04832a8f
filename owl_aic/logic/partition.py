"""Union-find."""

from __future__ import annotations

from collections.abc import Hashable, Iterable


class Partition:
    def __init__(self) -> None:
        self._parent: dict[Hashable, Hashable] = {}

    def find(self, item: Hashable) -> Hashable:
        """The member that stands for the item's block."""
        parent, root = self._parent, item
        while root in parent:
            root = parent[root]
        while item in parent:
            parent[item], item = root, parent[item]
        return root

    def join(self, first: Hashable, others: Iterable[Hashable]) -> None:
        root = self.find(first)
        for item in others:
            if (other := self.find(item)) != root:
                self._parent[root] = other
                root = other
