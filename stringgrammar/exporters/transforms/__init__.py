"""The transforms that spell sentences for the targets that read characters. The general ones are in `cfg`."""
