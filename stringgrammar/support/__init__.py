"""What every part may use: the cache, saving files, memos and locks."""
