"""How many numbers the sieve of Eratosthenes crosses out."""

LIMIT = 40_000
STEPS = 200


def checksum() -> int:
    crossed: dict[int, bool] = {}
    count = 0
    for candidate in range(2, 2 + STEPS):
        if not crossed.get(candidate):
            for multiple in range(candidate * candidate, LIMIT + 1, candidate):
                if not crossed.get(multiple):
                    count += 1
                crossed[multiple] = True
    return count


if __name__ == "__main__":
    print("checksum", checksum())
