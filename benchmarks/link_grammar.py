"""Link Grammar's C library (Sleator & Temperley 1993), from Debian's `link-grammar`, as a peer."""

import ctypes
from ctypes import c_char_p, c_int, c_size_t, c_void_p
from ctypes.util import find_library

_SIGNATURES = {
    "dictionary_create_lang": (c_void_p, c_char_p),
    "parse_options_create": (c_void_p,),
    "parse_options_set_verbosity": (None, c_void_p, c_int),
    "parse_options_set_spell_guess": (None, c_void_p, c_int),
    "sentence_create": (c_void_p, c_char_p, c_void_p),
    "sentence_parse": (c_int, c_void_p, c_void_p),
    "sentence_delete": (None, c_void_p),
    "linkage_create": (c_void_p, c_size_t, c_void_p, c_void_p),
    "linkage_delete": (None, c_void_p),
}


class LinkGrammar:
    """The English dictionary with the library's default options, which skip no word; spelling is not guessed."""

    def __init__(self) -> None:
        self._library = library = ctypes.CDLL(find_library("link-grammar") or "liblink-grammar.so.5")
        for name, (result, *arguments) in _SIGNATURES.items():
            function = getattr(library, name)
            function.restype, function.argtypes = result, arguments
        self._options = library.parse_options_create()
        library.parse_options_set_verbosity(self._options, 0)
        library.parse_options_set_spell_guess(self._options, 0)
        self._dictionary = library.dictionary_create_lang(b"en")

    def accepts(self, text: str) -> bool:
        """Count the linkages, and build the first."""
        sentence = self._library.sentence_create(text.encode(), self._dictionary)
        is_linked: bool = self._library.sentence_parse(sentence, self._options) > 0
        if is_linked:
            self._library.linkage_delete(self._library.linkage_create(0, sentence, self._options))
        self._library.sentence_delete(sentence)
        return is_linked
