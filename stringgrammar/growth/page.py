"""The report as one HTML page that needs no other file and runs no script."""

from collections.abc import Sequence
from html import escape

from stringgrammar.growth.chart import bar_chart
from stringgrammar.growth.tables import Section, tabulated
from stringgrammar.model.errors import printable

_BARS = 15
_CHARTED = {
    "stages": ("strings", "options", "word_classes"),
    "savings": ("saved_strings", "saved_options", "saved_word_classes"),
    "restrictions": ("added_strings", "added_options", "added_word_classes"),
    "strings": ("strings", "options"),
    "categories": ("word_classes", "entries", "entries_in_classes"),
}
_STYLE = """
body { margin: 0; background: #fff; color: #1f2933; font: 16px/1.5 system-ui, sans-serif; }
main { max-width: 62rem; margin: 0 auto; padding: 2rem 1.25rem 3rem; }
h1 { margin: 0 0 1rem; font-size: 1.8rem; line-height: 1.2; overflow-wrap: anywhere; }
h2 { margin: 2.5rem 0 .25rem; padding-top: 1rem; border-top: 1px solid #d9dee4; font-size: 1.25rem; }
p { max-width: 48rem; margin: .25rem 0 1rem; color: #52606d; }
.warning { padding: .6rem 1rem; border-left: 4px solid #c2762b; background: #fdf4e9; color: inherit; }
dl { display: grid; grid-template-columns: repeat(auto-fit, minmax(13rem, 1fr)); gap: .75rem; margin: 0 0 1rem; }
dl div { padding: .75rem 1rem; border-radius: 6px; background: #f2f5f8; }
dt { color: #52606d; font-size: .9rem; }
dd { margin: 0; font-size: 1.1rem; font-weight: 600; }
figure, .table { margin: 0 0 .75rem; overflow-x: auto; }
svg { display: block; min-width: 44rem; }
table { border-collapse: collapse; font-size: .9rem; font-variant-numeric: tabular-nums; }
th, td { padding: .25rem .75rem; border-bottom: 1px solid #e4e8ec; text-align: left; }
th { border-bottom: 2px solid #9aa5b1; vertical-align: bottom; }
tbody tr:hover { background: #f2f5f8; }
.sums tbody tr:last-child { font-weight: 600; }
summary { margin-bottom: .5rem; color: #2b6ca3; cursor: pointer; }
footer { margin-top: 2.5rem; color: #52606d; font-size: .9rem; overflow-wrap: anywhere; }
"""


def page(
    title: str,
    figures: Sequence[tuple[str, str]],
    warnings: Sequence[str],
    sections: Sequence[Section],
    command: str,
) -> str:
    lines = [
        "<!DOCTYPE html>",
        '<html lang="en">',
        '<head><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">',
        f"<title>{_text(title)}</title><style>{_STYLE}</style></head>",
        f"<body><main><h1>{_text(title)}</h1>",
        *(f'<p class="warning">{_text(warning)}</p>' for warning in warnings),
        "<dl>",
        *(f"<div><dt>{_text(name)}</dt><dd>{_text(value)}</dd></div>" for name, value in figures),
        "</dl>",
        *map(_section, sections),
        f"<footer>Made by <code>{_text(command)}</code></footer></main></body></html>",
    ]
    return "\n".join(lines) + "\n"


def _section(section: Section) -> str:
    table = f'<div class="table{" sums" * section.adds_up}">{tabulated(section, "html")}</div>'
    if len(section.frame) > _BARS:
        table = f"<details><summary>All {len(section.frame):,} rows</summary>{table}</details>"
    return f"<section><h2>{_text(section.title)}</h2><p>{_text(section.note)}</p>{_chart(section)}{table}</section>"


def _chart(section: Section) -> str:
    columns = list(_CHARTED.get(section.key, ()))
    values = section.frame[columns].astype(float).fillna(0).clip(lower=0)
    # A row that is costly by any one measure gets a bar.
    weights = (values / values.max().clip(lower=1)).max(axis="columns")
    shown = sorted(weights[weights > 0].nlargest(_BARS).index) if columns and len(values) else []
    if not shown:
        return ""
    labels = list(section.frame.iloc[shown, 0])
    panels = {column.replace("_", " ").capitalize(): list(values.loc[shown, column]) for column in columns}
    chart = bar_chart(section.key, labels, panels)
    return f'<figure role="img" aria-label="Bar chart of the table below">{chart}</figure>'


def _text(text: str) -> str:
    return escape(printable(text))
