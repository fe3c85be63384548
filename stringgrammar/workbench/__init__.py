"""A page in the browser for trying, browsing, measuring and exporting a grammar while it is being written."""

from stringgrammar.workbench.server import serve

__all__ = ["serve"]
