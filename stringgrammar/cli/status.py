"""The exit statuses of a run that could not finish."""

WRONG_INPUT, INTERRUPTED, PIPE_CLOSED = 2, 130, 141
