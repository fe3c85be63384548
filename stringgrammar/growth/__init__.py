"""The growth report. Importing this package loads neither pandas nor matplotlib."""
