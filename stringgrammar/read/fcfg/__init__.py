"""NLTK's `.fcfg` notation: rules whose categories are feature structures. Lark parses it by fcfg.lark."""
