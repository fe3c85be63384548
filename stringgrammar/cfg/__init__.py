"""The plain grammar and its transforms, for elimination and the exporters. Nothing here knows of restrictions."""
