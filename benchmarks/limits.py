"""How soon input past a limit is refused, and how long the longest chains take."""

import io
import zipfile
from collections.abc import Callable
from functools import partial

from harness import Results, Texts, seconds, started

from lipari.core.limits import Limits
from lipari.loading import load
from lipari_backend.projects.uploads import unpack
from lipari_backend.refusals import RefusalError
from lipari_backend.settings import Settings
from tests.engine.notations import deep_models
from tests.support import long_models

NOTATIONS = ("lip", "casm", "asm", "tasm", "tla")


def refuse_model(text: str, notation: str, setting: str) -> None:
    file = f"long.{notation}"
    found = load(file, Texts({file: text}), Limits()).diagnostics
    if not any(setting in each.message for each in found):
        raise RuntimeError(f"{file} was not refused for {setting}.")


def refuse_zip(content: bytes) -> None:
    try:
        unpack(Settings(), [("big.zip", io.BytesIO(content))])
    except RefusalError:
        return
    raise RuntimeError("The zip was not refused.")


def zipped(count: int, size: int) -> bytes:
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED if size else zipfile.ZIP_STORED) as out:
        for number in range(count):
            out.writestr(f"{number}.lip", b" " * size)
    return buffer.getvalue()


def slowest(make: Callable[[str, int], str], size: int, setting: str, *others: str) -> float:
    notations = (each for each in NOTATIONS if each not in others)
    return max(seconds(partial(refuse_model, make(n, size), n, setting)) for n in notations)


def slowest_late(setting: str) -> float:
    return max(
        seconds(partial(refuse_model, deep_models.late(n, rule, 1_950_000), n, setting))
        for n in long_models.NOTATIONS
        for rule in deep_models.nests(n, 201)[::4]
    )


def slowest_spread(setting: str) -> float:
    return max(
        seconds(partial(refuse_model, text, n, setting))
        for n in long_models.NOTATIONS
        for text in deep_models.spread(n, 201, 1_900_000)
    )


def first_step(text: str, notation: str) -> None:
    started(text, f"long.{notation}").step()


def main() -> None:
    results = Results("Limits, in the slowest notation")
    nesting = "LIPARI_MAX_NESTING"
    refusals = {
        "A file of 20 MB": slowest(long_models.long_sum, 5_000_000, "LIPARI_MAX_SOURCE_BYTES"),
        "201 brackets, one in the other": slowest(long_models.brackets, 201, nesting),
        "49,000 of them": slowest(long_models.brackets, 49_000, nesting),
        "990,000 of them": slowest(long_models.brackets, 990_000, nesting),
        "90,000 nested `if`s": slowest(long_models.nested_ifs, 90_000, nesting, "tasm"),
        "201 levels at the end of 1.8 MB, of the slowest kind": slowest_late(nesting),
        "201 levels spread over 1.9 MB, of the slowest kind": slowest_spread(nesting),
        "A zip that unpacks to 120 MB": seconds(partial(refuse_zip, zipped(60, 2_000_000))),
        "A zip of 49,000 files": seconds(partial(refuse_zip, zipped(49_000, 0))),
        "A zip of 100,000 files": seconds(partial(refuse_zip, zipped(100_000, 0))),
    }
    for what, figure in refusals.items():
        results.add(f"Refusing: {what}", figure, "s", at_most=1)
    chains = {"2,000 `else if`s": (long_models.else_ifs, 2_000)}
    chains["a sum of 10,000 terms"] = long_models.long_sum, 10_000
    for what, (make, size) in chains.items():
        figure = max(seconds(partial(first_step, make(n, size), n)) for n in NOTATIONS)
        results.add(f"Loading {what}, and the first step", figure, "s")
    results.finish()


if __name__ == "__main__":
    main()
