"""Finding all the analyses of a sentence, with the eliminated grammar or with the restricted one."""
