"""`python -m stringgrammar`."""

from stringgrammar.cli import script

if __name__ == "__main__":
    script()
