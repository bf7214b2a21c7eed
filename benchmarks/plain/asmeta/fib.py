"""A sum of Fibonacci-like numbers, each by double recursion from other first values."""

STEPS = 4


def fibonacci(n: int, base: int) -> int:
    return n + base if n < 2 else fibonacci(n - 1, base) + fibonacci(n - 2, base)


def checksum() -> int:
    return sum(fibonacci(24, base) for base in range(STEPS))


if __name__ == "__main__":
    print("checksum", checksum())
