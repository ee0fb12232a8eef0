"""Measures Luge: against its peers, and against itself. `./dev bench --help` tells how."""
