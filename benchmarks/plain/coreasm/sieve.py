"""The sum of the primes, found by striking multiples from a set."""

LIMIT = 2500


def checksum() -> int:
    candidates = set(range(2, LIMIT + 1))
    primes = set()
    while candidates:
        prime = min(candidates)
        primes.add(prime)
        candidates -= {n for n in candidates if n % prime == 0}
    return sum(primes)


if __name__ == "__main__":
    print("checksum", checksum())
