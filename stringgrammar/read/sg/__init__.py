"""The `.sg` notation: strings, restrictions and words. Lark parses it by sg.lark."""
