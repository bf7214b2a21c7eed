"""A running hash that treats even and odd steps differently."""

STEPS = 250_000


def checksum() -> int:
    total = 0
    for n in range(STEPS):
        total = (total * 31 + n if n % 2 == 0 else total + 7) % 1_000_003
    return total


if __name__ == "__main__":
    print("checksum", checksum())
