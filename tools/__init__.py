"""Scripts that prepare the book for publication. Not part of the installed package."""
