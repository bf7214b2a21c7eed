"""A small project in each notation, and the forms in which people have such files."""

import re
from typing import NamedTuple
from unicodedata import normalize


class Sample(NamedTuple):
    files: dict[str, str]
    """The first is the one to run. It names the others as they are spelt here."""
    state: dict[str, object]
    """After two steps."""

    @property
    def main(self):
        return next(iter(self.files))


_STATE = {"début": 3, "mot": "né-là"}

LIPARI = Sample(
    {
        "my models/café.lip": """include "the lib/règles.lip"
function début initially 5
rule Main =
  table := fetch from "the lib/table.lip"
  if début > -1 then
    début := moindre(début)
    if début = 0 then
      halt
  mot := "né-là" // Börger's
""",
        "my models/the lib/règles.lip": "derived moindre(défini) = défini - 1\n",
        "my models/the lib/table.lip": "module Table with\n  entry fill\n  do\n    skip\n",
    },
    _STATE,
)
COREASM = Sample(
    {
        "my models/café.casm": """CoreASM Café
use Standard
use Modularity
include "the lib/règles.casm"
init Fill
rule Fill =
  par
    if début = undef then début := 4 else début := moindre(début)
    mot := "né-là" // Börger's
  endpar
""",
        "my models/the lib/règles.casm": "CoreModule Règles\nderived moindre(n) = n - 1\n",
    },
    _STATE,
)
_ASMETAL_FILES = {
    "my models/café.asm": """asm café
import "the lib/règles"
signature:
  controlled début: Integer
  controlled mot: String
definitions:
  main rule r_Main =
    par
      début := moindre(début)
      mot := "né-là" // Börger's
    endpar
default init zéro:
  function début = 5
""",
    "my models/the lib/règles.asm": """module règles
export *
signature:
  static moindre: Integer -> Integer
definitions:
  function moindre($défini in Integer) = $défini - 1
""",
}
ASMETAL = Sample(_ASMETAL_FILES, _STATE)
PLUSCAL = Sample(
    {
        "my models/Café.tla": """---- MODULE Café ----
EXTENDS Integers, Règles
CONSTANTS Départ, Défini
Sûr(é) == /\\ \\/ é > -1
             \\/ é = 0
          /\\ é < 9
(* --algorithm Café
variables début = Départ, mot = "";
begin
  Répète: while Sûr(début) do
    début := Moindre(début);
    mot := Défini \\* Börger's
  end while
end algorithm *)
====
""",
        "my models/Café.cfg": 'CONSTANTS\n  Départ = 5\n  Défini = "né-là"\n  Bas = -1\n',
        "my models/Règles.tla": (
            "---- MODULE Règles ----\nCONSTANT Bas\nMoindre(n) == n + Bas\n====\n"
        ),
    },
    _STATE,
)
TIMED = Sample(
    {
        "my models/café.tasm": """ENVIRONMENT:
  USER-DEFINED TYPES: État := {défini, né};
  VARIABLES: Integer début := 5; État état := né;
MAIN MACHINE: Café
  RULES:
    R1: Fill the "café" { // Börger's
      t := 1;
      if début > -1 then début := début - 1; état := défini;
    }
"""
    },
    {"début": 3, "état": "défini"},
)
SCENARIO = Sample(
    {
        "tests/café.avalla": """scenario café
load "../my models/café.asm"
begin départ
  step
  check début = 5 - 1; // Börger's
end
execblock étapes:défini;
check mot = "né-là" and début > -1;
""",
        "tests/étapes.avalla": "scenario étapes\nload none.asm\nbegin défini\n  step\nend\n",
        **_ASMETAL_FILES,
    },
    _STATE,
)
MODELS = {"lip": LIPARI, "casm": COREASM, "asm": ASMETAL, "tasm": TIMED, "tla": PLUSCAL}
SAMPLES = {**MODELS, "avalla": SCENARIO}

_QUOTED_PATH = re.compile(r'"[^"\n]*/[^"\n]*"')


def _outside_strings(old, new):
    return lambda text: re.sub(f'"[^"]*"|{old}', lambda m: m[0] if '"' in m[0] else new, text)


def _margins(unit):
    """TLA+ aligns its lists by column, so those lines keep their spaces."""
    return lambda text: re.sub(r"(?m)^(?:  )+(?![ /\\])", lambda m: unit * (len(m[0]) // 2), text)


def _in_paths(change):
    return lambda text: _QUOTED_PATH.sub(lambda path: change(path[0]), text)


TEXT_FORMS = {
    "CRLF": lambda text: text.replace("\n", "\r\n"),
    "CR": lambda text: text.replace("\n", "\r"),
    "a mark in the text": lambda text: f"\ufeff{text}",
    "tabs": _margins("\t"),
    "four spaces": _margins("    "),
    "trailing blanks": lambda text: text.replace("\n", " \t \n"),
    "no last line end": str.rstrip,
    "non-breaking spaces": lambda text: text.replace(" ", "\xa0"),
    "letters without a width": lambda text: text.replace("\n ", "\n\f\u200b "),
    "typographic quotes": lambda text: re.sub(r'"([^"]*)"', r"“\1”", text).replace("'", "’"),
    "minus signs": _outside_strings("-", "\u2212"),
    "dashes": _outside_strings("-", "\u2013"),
    "ligatures": lambda text: text.replace("fi", "\ufb01"),
    "loose accents": lambda text: normalize("NFD", text),
    "some loose accents": lambda text: text.replace("é", "e\u0301", text.count("é") // 2),
    "Windows separators": _in_paths(lambda path: path.replace("/", "\\")),
    "doubled Windows separators": _in_paths(lambda path: path.replace("/", "\\\\")),
    "wrong case in an import": _in_paths(str.upper),
}
ENCODINGS = {
    "UTF-8 with a mark": lambda text: text.encode("utf-8-sig"),
    "UTF-16": lambda text: text.encode("utf-16"),
    "UTF-16, big end first": lambda text: f"\ufeff{text}".encode("utf-16-be"),
    "UTF-16 without a mark": lambda text: text.encode("utf-16-le"),
    "Windows-1252": lambda text: text.encode("cp1252"),
    "lines in two encodings": lambda text: b"".join(
        line.encode(("utf-8", "cp1252")[number % 2])
        for number, line in enumerate(text.splitlines(keepends=True))
    ),
}
PATH_FORMS = {
    "extensions in capitals": lambda path: re.sub(r"\.\w+$", lambda m: m[0].upper(), path),
    "names in capitals": str.upper,
    "names with loose accents": lambda path: normalize("NFD", path),
}
FORMS = ["clean", *TEXT_FORMS, *ENCODINGS, *PATH_FORMS]


def in_form(sample, *forms):
    """The bytes of each file, by its path."""
    files, encode = sample.files, str.encode
    for form in forms:
        rename, rewrite = PATH_FORMS.get(form, str), TEXT_FORMS.get(form, str)
        files = {rename(path): rewrite(text) for path, text in files.items()}
        encode = ENCODINGS.get(form, encode)
    return {path: encode(text) for path, text in files.items()}


def write_files(folder, files):
    for path, content in files.items():
        (folder / path).parent.mkdir(parents=True, exist_ok=True)
        (folder / path).write_bytes(content.encode() if isinstance(content, str) else content)
