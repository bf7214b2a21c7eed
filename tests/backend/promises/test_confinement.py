"""A model reaches no file, environment variable or Python object, in any notation."""

import ast
import builtins
from contextlib import suppress
from itertools import product
from pathlib import Path

import pytest

import lipari
from lipari.compiler import program
from lipari.core.limits import Limits
from lipari.library.catalogue import BUILTINS
from lipari.loading import Files, LoadError, load
from lipari.runtime.oracle import SeededOracle
from lipari.runtime.run import Run
from lipari.values.errors import ModelError
from lipari.values.text import spelled
from lipari_backend.settings import Settings
from lipari_backend.workers.loader import ProjectLoader
from tests.engine.library.calling import function, run
from tests.engine.values.samples import is_proper
from tests.support.models import simulate

ENGINE = Path(lipari.__file__).parent
CANARY = "canary"
ASMETAL = "asm main import StandardLibrary {} signature: {} definitions: main rule r_Main = {}"
PLUSCAL = """---- MODULE main ----
EXTENDS {}
(* --algorithm a variables {} begin L: {} end algorithm *)
===="""

# By the name of a file that a model can ask for.
PARTS = {
    "part.lip": f'module M with\n  entry e\n  do\n    print "{CANARY}"\n',
    "part.casm": f'rule Part = print "{CANARY}"',
    "part.asm": f"module part import StandardLibrary export * signature: definitions: // {CANARY}",
    "part.tla": f"---- MODULE part ----\n{CANARY} == 1\n====",
}
WAYS = {
    "include": ("main.lip", 'include "{}.lip"\nrule Main = skip'),
    "fetch": ("main.lip", 'rule Main = m := fetch from "{}.lip"'),
    "computed fetch": (
        "main.lip",
        'function e initially ".lip"\nrule Main = m := fetch from ("{}" + e)',
    ),
    "CoreASM": (
        "main.casm",
        'CoreASM A use Standard use Modularity include "{}.casm" init R rule R = skip',
    ),
    "read": ("main.lip", 'rule Main = x := read("{}.lip")'),
    "read in CoreASM": ("main.casm", 'CoreASM A use Standard init R rule R = x := read("{}.lip")'),
    "AsmetaL": ("main.asm", ASMETAL.format('import "{}"', "", "skip")),
    "Avalla": ("main.avalla", "scenario s load {}.asm\nstep"),
}


def texts_read(file, text, others):
    """All that a worker's loader gives to the model, as it loads and makes a step."""
    texts, given = {file: text, **others}, []
    loader = ProjectLoader(Settings(), None, None, texts.get, texts.keys)
    read = loader.read
    loader.read = lambda name: given.append(read(name)) or given[-1]
    files = Files(loader, Limits())
    if file.endswith(".avalla"):
        load(file, loader, Limits())
    else:
        with suppress(LoadError):
            model = Run(files.runnable(file), files, SeededOracle(1), Limits())
            model.step()
            if model.outcome is None:
                model.step()
    return "".join(given)


@pytest.fixture
def disk(tmp_path, monkeypatch):
    """The parts lie in a worker's folder, and in the one above."""
    (inner := tmp_path / "inner").mkdir()
    for folder, (name, text) in product((tmp_path, inner), PARTS.items()):
        (folder / name).write_text(text)
    monkeypatch.chdir(inner)
    monkeypatch.setenv("HOME", str(inner))
    return inner


@pytest.mark.parametrize("way", WAYS)
def test_on_a_server_a_path_leads_into_the_project_or_nowhere(disk, way):
    file, text = WAYS[way]
    assert CANARY in texts_read(file, text.replace("{}", "part"), PARTS)
    for path in (
        *("part", "./part", "../part", "a/../../part", "..\\\\part", "~/part", "$HOME/part"),
        *(f"{start}{disk}/part" for start in ("", "/", "file://", "../" * 20)),
    ):
        assert CANARY not in texts_read(file, text.replace("{}", path), {}), path


def test_on_a_server_pluscal_finds_modules_and_its_configuration_only_in_the_project(disk):
    text = PLUSCAL.format("part", "x = 0;", "skip;")
    (disk / "main.cfg").write_text(f"\\* {CANARY}")
    assert CANARY in texts_read("main.tla", text, PARTS)
    assert CANARY not in texts_read("main.tla", text, {})


# NAME is a location, a variable and a text. Each model ends with `said` holding that text.
NAMING = {
    "main.lip": 'derived f(NAME) = NAME\nrule Main = seq NAME(1) := "NAME" next said := f(NAME(1))',
    "main.casm": 'CoreASM A use Standard init R rule R = let NAME = "NAME" in said := NAME',
    "main.asm": ASMETAL.format(
        "",
        "controlled NAME: String controlled said: String",
        'let ($NAME = "NAME") in seq NAME := $NAME said := NAME endseq endlet',
    ),
    "main.tla": PLUSCAL.format(
        "TLC", 'NAME = [NAME |-> "NAME"], said = "";', "with v = NAME do said := v.NAME end with;"
    ),
    "main.tasm": "ENVIRONMENT: USER-DEFINED TYPES: T := {none, NAME}; VARIABLES: T said := none;"
    "MAIN MACHINE: A RULES: R1: Go { t := 1; if said = none then said := NAME; }",
}


@pytest.mark.parametrize("file", NAMING)
@pytest.mark.parametrize("name", ["setattr", "environ", "x__class__"])
def test_a_name_of_python_is_only_a_name_and_never_reaches_the_generated_code(
    monkeypatch, file, name
):
    identifiers = []

    def compile_and_note(tree, *arguments):
        for node in ast.walk(tree):
            if not isinstance(node, ast.Constant):
                identifiers.extend(part for _, part in ast.iter_fields(node) if type(part) is str)
        return builtins.compile(tree, *arguments)

    monkeypatch.setattr(program, "compile", compile_and_note, raising=False)
    assert simulate(NAMING[file].replace("NAME", name), 2, file=file).state["said"] == name
    assert identifiers and not any(name in each for each in identifiers)


@pytest.mark.parametrize("name", BUILTINS)
def test_no_library_function_takes_a_text_for_code_a_template_a_variable_or_a_path(
    disk, monkeypatch, name
):
    monkeypatch.setenv("SECRET", CANARY)
    texts = [
        "globals()",
        "{0.__class__}",
        "__class__",
        "$SECRET",
        "SECRET",
        "part.lip",
    ]
    for arity in BUILTINS[name].arities:
        for arguments in product(
            [*texts, function("open")][-7 if arity < 3 else -3 :], repeat=arity
        ):
            with suppress(ModelError):
                result = run(BUILTINS[name], arguments)
                assert is_proper(result), arguments
                assert CANARY not in spelled(result) and "<class" not in spelled(result), arguments


WAYS_OUT = {
    *"os subprocess importlib pickle marshal ctypes shutil tempfile glob inspect builtins".split(),  # noqa: SIM905
    *("Path", "environ", "open", "eval", "exec", "compile", "__import__", "globals", "format_map"),
}
NEEDED = {
    ("compiler/program.py", "exec"): "runs the generated tree",
    ("compiler/program.py", "compile"): "likewise",
    ("core/nodes.py", "exec"): "writes the constructors of our own classes",
    ("notations/native/moving.py", "exec"): "writes the copiers of our own classes",
}


def test_the_code_that_reads_and_runs_a_model_has_no_way_out():
    found = set()
    for folder in ("values", "library", "core", "notations", "compiler", "runtime", "recording"):
        for file in (ENGINE / folder).rglob("*.py"):
            for node in ast.walk(ast.parse(file.read_bytes())):
                match node:
                    case ast.Call(
                        func=ast.Name(id=name) | ast.Attribute(attr="format_map" as name)
                    ):
                        pass
                    case ast.alias(name=name) | ast.ImportFrom(module=str(name)):
                        pass
                    case _:
                        continue
                if name.partition(".")[0] in WAYS_OUT:
                    found.add((file.relative_to(ENGINE).as_posix(), name))
    assert found == NEEDED.keys()
