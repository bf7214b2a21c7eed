"""From a keystroke to its diagnostics: through `lipari lsp` in each notation, and in the page."""

import statistics
import tempfile
from collections.abc import Callable
from pathlib import Path

from playwright.sync_api import sync_playwright

from benchmarks.harness import Results, seconds
from tests.browser.tools import launch_chromium
from tests.support.client import Client
from tests.support.lsp import LspClient
from tests.support.server import Server

KEYSTROKES = 11
TARGET_MS = 100


def lipari(parts: range) -> str:
    calls = "".join(f"  Work{n}({n})\n" for n in parts)
    return f"function total initially 0\nrule Main =\n{calls}" + "".join(
        f"""
// Does part {n} of the work.
function level{n} initially 0
rule Work{n}(amount) =
  if level{n} < amount + 10 and total ≥ 0 then
    level{n} := level{n} + amount * 2
    forall k ∈ [1 .. 3] with k ≠ amount do
      seen{n}(k) := seen{n}(k) = undef
  else
    level{n} := max(0, level{n} - 1)
    print "part " + level{n}
"""
        for n in parts
    )


def coreasm(parts: range) -> str:
    calls = "".join(f"  Work{n}({n})\n" for n in parts)
    return f"CoreASM M\nuse Standard\ninit Start\nrule Start = par\n{calls}endpar\n" + "".join(
        f"""
function level{n}: -> NUMBER initially 0
rule Work{n}(amount) =
  if level{n} < amount + 10 then par
    level{n} := level{n} + amount * 2
    forall k in [1 .. 3] with k != amount do
      seen{n}(k) := seen{n}(k) = undef
  endpar else par
    level{n} := level{n} - 1
    print "part " + level{n}
  endpar
"""
        for n in parts
    )


def asmetal(parts: range) -> str:
    functions = "".join(f"  controlled level{n}: Integer\n" for n in parts)
    rules = "".join(
        f"""
  // Does part {n} of the work.
  macro rule r_work{n}($amount in Integer) =
    if level{n} < $amount + 10 and $amount >= 0 then
      choose $k in {{1 : 3}} with $k != $amount do
        level{n} := level{n} + $amount * $k
    else
      level{n} := max(0, level{n} - 1)
    endif
"""
        for n in parts
    )
    calls = "".join(f"    r_work{n}[{n}]\n" for n in parts)
    values = "".join(f"  function level{n} = 0\n" for n in parts)
    return (
        f"asm M\nimport StandardLibrary\nsignature:\n{functions}definitions:\n{rules}"
        f"  main rule r_Main = par\n{calls}  endpar\ndefault init s0:\n{values}"
    )


def timed(parts: range) -> str:
    variables = "".join(f"    Integer level{n} := 0;\n" for n in parts)
    return f"ENVIRONMENT:\n  RESOURCES: power := [0, 9000];\n  VARIABLES:\n{variables}" + "".join(
        f"""
MAIN MACHINE: Pump{n}
  RULES:
    R1: Fill the tank {{
      t := [2, 3];
      power := 4;
      if level{n} < 10 and level{n} >= 0 then
        level{n} := level{n} + 2;
    }}
    R2: Drain it {{ t := 1;
      else then level{n} := level{n} - 1; }}
"""
        for n in parts
    )


def pluscal(parts: range) -> str:
    variables = "".join(f"  level{n} = 0;\n" for n in parts)
    processes = "".join(
        f"""
process Worker{n} = {n}
begin
  Fill{n}:
    if level{n} < 10 /\\ level{n} >= 0 then
      with k \\in 1 .. 3 do level{n} := level{n} + k * 2; end with;
    end if;
  Drain{n}:
    level{n} := level{n} - 1;
    goto Fill{n};
end process;
"""
        for n in parts
    )
    algorithm = f"(*--algorithm M\nvariables\n{variables}{processes}end algorithm; *)"
    return f"---- MODULE M ----\nEXTENDS Integers\n{algorithm}\n====\n"


NOTATIONS: dict[str, Callable[[range], str]] = {
    "M.lip": lipari,
    "M.casm": coreasm,
    "M.asm": asmetal,
    "M.tasm": timed,
    "M.tla": pluscal,
}


def model(file: str, lines: int) -> str:
    """Each part has twelve lines."""
    return NOTATIONS[file](range(lines // 12))


def through_lsp(client: LspClient, file: str, lines: int) -> float:
    """Each keystroke leaves a correct model, which takes longest: it gets all the advice too.

    It is in the first part, so that all that is kept of the rest has to move.
    """
    text = model(file, lines)
    at = text.index(" - 1") + len(" - 1")

    def type_digits(count: int) -> None:
        client.write(file, text[:at] + "0" * count + text[at:])
        if errors := [each for each in client.diagnostics(file) if each["severity"] == 1]:
            raise RuntimeError(f"The benchmark's {file} has an error: {errors[0]['message']}")

    type_digits(0)
    times = [seconds(lambda: type_digits(count)) for count in range(1, KEYSTROKES + 1)]  # noqa: B023
    client.notify("textDocument/didClose", textDocument={"uri": client.uri(file)})
    del client.versions[file]
    return 1000 * statistics.median(times)


# Resolves with the time from the next key to the moment when a squiggle has come or gone.
_WATCH = """() => {
    const count = () => document.querySelectorAll(".cm-lintRange").length;
    const before = count();
    window.waited = new Promise((resolve) => {
        let pressed;
        addEventListener("keydown", (key) => (pressed = key.timeStamp), { once: true });
        const observer = new MutationObserver(() => {
            if (count() === before) return;
            observer.disconnect();
            resolve(performance.now() - pressed);
        });
        observer.observe(document.querySelector(".cm-content"), { childList: true, subtree: true });
    });
}"""


def in_the_page(folder: Path) -> float:
    """Misspells the last name of the file, and mends it, in turn."""
    with Server(folder / "data") as server, Client(server) as client, sync_playwright() as driver:
        project = client.sign_in().project({"main.lip": model("M.lip", 1_000).rstrip()})
        page = launch_chromium(driver).new_page()
        page.context.add_cookies(
            [{"name": name, "value": v, "url": server.url} for name, v in client.cookies.items()]
        )
        page.goto(f"{server.url}/p/{project.id}")
        page.get_by_role("textbox", name="Text of").press("ControlOrMeta+End")
        times = []
        for key in ["x", "Backspace"] * KEYSTROKES:
            # What the last keystroke has set off, such as the diagram, is not this one's.
            page.wait_for_timeout(1_500)
            page.evaluate(_WATCH)
            page.keyboard.press(key)
            times.append(page.evaluate("waited"))
    return statistics.median(times)


def main() -> None:
    results = Results("The language service")
    with tempfile.TemporaryDirectory() as folder:
        with LspClient(Path(folder)) as client:
            for file in NOTATIONS:
                small, large = (through_lsp(client, file, lines) for lines in (1_000, 10_000))
                what = f"{Path(file).suffix}, lipari lsp"
                results.add(f"{what}: diagnostics in 1,000 lines", small, "ms", at_most=TARGET_MS)
                results.add(f"{what}: 10,000 lines take", large / small, "times", at_most=13)
        page = in_the_page(Path(folder))
        results.add(".lip, the page: a squiggle in 1,000 lines", page, "ms", at_most=TARGET_MS)
    results.finish()


if __name__ == "__main__":
    main()
