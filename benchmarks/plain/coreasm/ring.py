"""Members take turns, and the one who holds the token hands it to the next."""

MEMBERS = 20
PASSES = 5000


def checksum() -> int:
    holds = {member: member == 1 for member in range(1, MEMBERS + 1)}
    passed = total = 0
    while True:
        for member in holds:
            if holds[member]:
                if passed == PASSES:
                    return total
                holds[member] = False
                holds[member % MEMBERS + 1] = True
                passed += 1
                total = (total * 31 + member) % 1_000_003


if __name__ == "__main__":
    print("checksum", checksum())
