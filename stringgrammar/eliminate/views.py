"""Which views of each part are needed, worked out from the start downward."""

from collections import deque

from stringgrammar.eliminate.draft import ROOT, Draft
from stringgrammar.eliminate.method import Method, View

# Two views are served by their union if this much of the smaller lies in the larger. Unrelated questions stay
# apart, since their atoms would multiply; related ones share the work of one closure.
RELATED = 0.5


class Views:
    """For each part, a few views that between them cover every view asked of it.

    With `overlap` 0, each part has a single view.
    """

    def __init__(
        self, draft: Draft, method: Method, overlap: float = RELATED, *, root: tuple[int, View] | None = None
    ) -> None:
        self._method, self._overlap = method, overlap
        self._views: list[list[View]] = [[] for _ in draft.parts]
        self._covers: dict[tuple[int, View], View] = {}
        self._agenda: deque[tuple[int, View]] = deque()
        seen = set()
        self._add(*root or (ROOT, method.blind))
        while self._agenda:
            part, view = self._agenda.popleft()
            if view in self._views[part]:
                for rule in draft.parts[part].rules:
                    for wanted in zip(rule.rhs, method.asks(part, rule, view), strict=True):
                        if wanted not in seen:
                            seen.add(wanted)
                            self._add(*wanted)

    def _add(self, part: int, view: View) -> None:
        method, views = self._method, self._views[part]
        if any(method.union(view, other) == other for other in views):
            return
        while related := [other for other in views if self._related(view, other)]:
            views.remove(related[0])
            view = method.union(view, related[0])
        views.append(view)
        self._agenda.append((part, view))

    def _related(self, view: View, other: View) -> bool:
        size = self._method.size
        common = size(view) + size(other) - size(self._method.union(view, other))
        return not self._overlap or common >= self._overlap * min(size(view), size(other))

    def cover(self, part: int, wanted: View) -> View:
        """The smallest of the part's views that includes the wanted one."""
        if (part, wanted) not in self._covers:
            covering = (view for view in self._views[part] if self._method.union(view, wanted) == view)
            self._covers[part, wanted] = min(covering, key=self._method.size, default=wanted)
        return self._covers[part, wanted]
