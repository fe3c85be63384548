"""The engines that run an eliminated grammar in the terms of its source."""
