"""The simulation workloads as one would write them in Python. Each prints `checksum N`."""
