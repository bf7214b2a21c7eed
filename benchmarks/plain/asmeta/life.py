"""The Game of Life on a torus, and a running hash of each generation's weight."""

SIDE = 32
STEPS = 44
AROUND = [(dx, dy) for dx in (-1, 0, 1) for dy in (-1, 0, 1) if dx or dy]


def checksum() -> int:
    cells = [(x, y) for x in range(SIDE) for y in range(SIDE)]
    grid = {(x, y): int((7 * x**2 + 3 * y**3 + 5 * x * y + x) % 11 < 4) for x, y in cells}
    total = 0
    for _ in range(STEPS):
        weight = sum(grid[x, y] * (y * SIDE + x + 1) for x, y in cells)
        total = (total * 31 + weight) % 1_000_003
        old = dict(grid)
        for x, y in cells:
            count = sum(old[(x + dx) % SIDE, (y + dy) % SIDE] for dx, dy in AROUND)
            if count != 2:
                grid[x, y] = int(count == 3)
    return total


if __name__ == "__main__":
    print("checksum", checksum())
