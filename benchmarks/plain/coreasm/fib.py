"""A Fibonacci number by double recursion."""


def fib(n: int) -> int:
    return n if n < 2 else fib(n - 1) + fib(n - 2)


def checksum() -> int:
    return fib(19)


if __name__ == "__main__":
    print("checksum", checksum())
