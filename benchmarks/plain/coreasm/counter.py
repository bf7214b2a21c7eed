"""A running hash of the numbers below a limit."""

LIMIT = 8000


def checksum() -> int:
    total = 0
    for n in range(LIMIT):
        total = (total * 31 + n) % 1_000_003
    return total


if __name__ == "__main__":
    print("checksum", checksum())
