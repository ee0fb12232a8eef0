"""One module for each mode of `./dev bench`. The docstring of its `run` is its help."""
