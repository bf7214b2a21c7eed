"""The Game of Life on a torus, and a weighted sum of its last generation."""

SIDE = 24
GENERATIONS = 12
AROUND = [(dx, dy) for dx in (-1, 0, 1) for dy in (-1, 0, 1) if dx or dy]

Grid = dict[tuple[int, int], int]


def following(grid: Grid) -> Grid:
    new = {}
    for (x, y), alive in grid.items():
        count = sum(grid[(x + dx) % SIDE, (y + dy) % SIDE] for dx, dy in AROUND)
        new[x, y] = 1 if count == 3 else alive if count == 2 else 0
    return new


def checksum() -> int:
    grid = {
        (x, y): int((7 * x * x + 3 * y * y + x * y + x) % 11 < 4)
        for x in range(SIDE)
        for y in range(SIDE)
    }
    for _ in range(GENERATIONS):
        grid = following(grid)
    return sum(alive * (x * SIDE + y + 1) for (x, y), alive in grid.items())


if __name__ == "__main__":
    print("checksum", checksum())
