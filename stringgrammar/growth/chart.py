"""Bar charts as inline SVG. Labels stay text, so the browser's fonts draw any script."""

import re
import warnings
from collections.abc import Mapping, Sequence
from io import StringIO

from matplotlib import style
from matplotlib.figure import Figure

from stringgrammar.model.errors import display_width, printable

_COLOURS = ("#2b6ca3", "#c2762b", "#4d8b6a")
_WIDTH, _ROW_HEIGHT, _HEAD_HEIGHT, _LABELS_WIDTH = 10.0, 0.28, 0.4, 2.5  # in inches
_LABEL_COLUMNS = 28
_STYLE = {
    "svg.fonttype": "none",
    "text.parse_math": False,
    "font.family": "sans-serif",
    "font.size": 10,
    "text.color": "#1f2933",
    "ytick.labelcolor": "#1f2933",
    "axes.edgecolor": "#9aa5b1",
}
_NO_METADATA = dict.fromkeys(("Creator", "Date", "Format", "Type"))


def bar_chart(name: str, labels: Sequence[str], panels: Mapping[str, Sequence[float]]) -> str:
    """One panel for each measure, side by side, with a bar for each label. `name` keeps a page's ids apart."""
    height = _HEAD_HEIGHT + _ROW_HEIGHT * len(labels)
    with style.context(["default", {**_STYLE, "svg.hashsalt": name}]), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "(?s).*(Glyph|does not support)")  # it only measures the text
        figure = Figure(figsize=(_WIDTH, height))
        figure.subplots_adjust(_LABELS_WIDTH / _WIDTH, 0.01, 0.99, 1 - _HEAD_HEIGHT / height, wspace=0.08)
        row = figure.subplots(1, len(panels), sharey=True, squeeze=False)[0]
        for axes, (title, values), colour in zip(row, panels.items(), _COLOURS, strict=False):
            bars = axes.barh(range(len(labels)), values, height=0.66, color=colour, clip_on=False)
            axes.bar_label(
                bars, [f"{value:,.1f}".removesuffix(".0") for value in values], padding=4, fontsize=9
            )
            axes.set_title(title, loc="left", fontsize=10, fontweight="bold")
            axes.set_xlim(0, max(*values, 1) * 1.35)
            axes.set_xticks([])
            axes.tick_params(length=0, pad=8)
            axes.spines[["top", "right", "bottom"]].set_visible(False)
        row[0].set_yticks(range(len(labels)), list(map(_shortened, labels)))
        row[0].set_ylim(len(labels) - 0.5, -0.5)
        file = StringIO()
        figure.savefig(file, format="svg", metadata=_NO_METADATA, transparent=True)
    svg = file.getvalue()
    svg = re.sub(r'<g id="[^"]*"', "<g", svg[svg.index("<svg") :])
    # Inline SVG needs neither a fixed size nor namespaces.
    return re.sub(r'<svg [^>]*?(viewBox="[^"]*")[^>]*>', r"<svg \1>", svg, count=1)


def _shortened(label: str) -> str:
    label = printable(label)
    if display_width(label) <= _LABEL_COLUMNS:
        return label
    label = label[:_LABEL_COLUMNS]
    while display_width(label) >= _LABEL_COLUMNS:
        label = label[:-1]
    return f"{label}…"
