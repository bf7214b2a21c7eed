"""AsmetaL: how long a large model takes to check, and how fast steps are.

It checks the largest of the files given, or else of the conformance corpus, or else one made up.
"""

import subprocess
import sys
import tempfile
from pathlib import Path

from benchmarks.harness import Results, advance, median_seconds, seconds, started

CORPUS = Path(__file__).parents[2] / "shared" / "corpus" / "asmeta" / "files"

COUNTER = """
asm counter
signature:
  domain Digit subsetof Integer
  controlled low: Digit
  controlled high: Integer
definitions:
  domain Digit = {0 : 9}
  main rule r_Main = par low := (low + 1) mod 10 if low = 9 then high := high + 1 endif endpar
default init s0:
  function low = 0
  function high = 0
"""


def made_up_model(rules: int = 400) -> str:
    numbers = range(rules)
    return "\n".join(
        [
            "asm large signature: enum domain Mode = {IDLE | BUSY} monitored go: Boolean",
            *(f"controlled mode{n}: Mode controlled count{n}: Integer" for n in numbers),
            "definitions:",
            *(
                f"rule r_part{n} = if go and mode{n} = IDLE then "
                f"par mode{n} := BUSY count{n} := count{n} + 1 endpar endif"
                for n in numbers
            ),
            f"main rule r_Main = par {' '.join(f'r_part{n}[]' for n in numbers)} endpar",
        ]
    )


def seconds_to_check(file: Path) -> float:
    """The whole command, with its start."""
    command = [str(Path(sys.executable).with_name("lipari")), "check", str(file)]
    return median_seconds(lambda: subprocess.run(command, check=True, capture_output=True))


def main() -> None:
    results = Results("AsmetaL")
    given = [Path(name) for name in sys.argv[1:]] or list(CORPUS.rglob("*.asm"))
    with tempfile.TemporaryDirectory() as folder:
        if not given:
            given = [Path(folder, "made-up.asm")]
            given[0].write_text(made_up_model(), "utf-8")
        largest = max(given, key=lambda file: file.stat().st_size)
        what = f"check {largest.name} ({largest.stat().st_size // 1000} kB)"
        results.add(what, seconds_to_check(largest), "s", at_most=1)
    run = started(COUNTER, "counter.asm")
    results.add("steps of a counter", 100_000 / seconds(lambda: advance(run, 100_000)), "a second")
    results.finish()


if __name__ == "__main__":
    main()
