"""A first client of a module, for someone who wants to try it."""

import re
from typing import Final

from lipari.notations import recognition
from lipari_registry.interface import Interface, Item
from lipari_registry.package import Package

_EXAMPLE: Final = re.compile(r"^```(\w+)\n((?:(?!```).*\n)*)```", re.MULTILINE)
_WITH_LIBRARIES: Final = (recognition.LIPARI, recognition.COREASM, recognition.ASMETAL)


def client_of(package: Package, interface: Interface, address: str) -> dict[str, str]:
    """Texts by path, the one to run first: the README's example, or else one made to fit."""
    notation = recognition.by_extension(package.main) or recognition.LIPARI
    if interface.module:
        notation = recognition.LIPARI
    extension = notation.extensions[0]
    uses_it = re.compile(rf'"{re.escape(package.name)}(@[^"\n]*)?"')
    for language, text in _EXAMPLE.findall(package.readme):
        is_whole = recognition.by_text(text) is notation
        if f".{language}" == extension and uses_it.search(text) and is_whole:
            return {f"main{extension}": uses_it.sub(f'"{address}"', text)}
    if interface.module:
        return {"main.lip": _requesting(interface.items, address)}
    main = package.files[package.main]
    if notation not in _WITH_LIBRARIES or recognition.by_text(main) is recognition.LIPARI:
        # A whole model is tried by running it.
        return {package.main: main, **package.files}
    offer = "".join(f"//   {item}\n" for item in interface.items)
    heading = f"// {package.name} offers:\n{offer}\n" if offer else ""
    return {f"main{extension}": heading + _including(notation, address)}


def usage_of(package: Package, interface: Interface, address: str) -> str:
    """The line with which a model uses the module."""
    if interface.module:
        return f'fetch from "{address}"'
    is_asmetal = recognition.by_extension(package.main) is recognition.ASMETAL
    return f'{"import" if is_asmetal else "include"} "{address}"'


def _requesting(entries: tuple[Item, ...], address: str) -> str:
    """Asynchronous, since the entry that the user picks may have to wait for another."""
    if not entries:
        return f'rule Main =\n  do once\n    service := fetch from "{address}"\n'
    inputs = dict.fromkeys(f"the_{name}" for entry in entries for name in entry.parameters)
    choices = ", ".join(f'"{entry.name}"' for entry in entries)
    lines = [
        "// Each step asks which entry to request, and with what. Answers print as they come.",
        "",
        f'monitored action : [{choices}, "(wait)"]',
        *(f"monitored {name}" for name in inputs),
        "",
        "rule Main =",
        "  do in sequence",
        "    do once",
        f'      service := fetch from "{address}"',
    ]
    for entry in entries:
        arguments = ", ".join(f"the_{name}" for name in entry.parameters)
        results = ", ".join(f"got_{name}" for name in entry.results)
        call = f"{entry.name}({arguments})" if arguments else entry.name
        shown = results if len(entry.results) == 1 else f"[{results}]"
        lines += [
            f'    if action = "{entry.name}" then',
            f"      asynch request service to {call}{f' into {results}' * bool(results)} when done",
            f'        print "{entry.name} ' + (f'gave " + {shown}' if results else 'is done"'),
        ]
    return "\n".join(lines) + "\n"


def _including(notation: recognition.Notation, address: str) -> str:
    if notation is recognition.ASMETAL:
        return (
            f'asm main\n\nimport "{address}"\n\nsignature:\n\n'
            "definitions:\n  main rule r_Main = skip\n"
        )
    if notation is recognition.COREASM:
        return (
            f'CoreASM Trial\n\nuse Standard\nuse Modularity\n\ninclude "{address}"\n\n'
            'init Try\n\nrule Try =\n  par\n    print "Call the library here."\n'
            "    program(self) := undef\n  endpar\n"
        )
    return f'include "{address}"\n\nrule Main =\n  print "Call the library here."\n  halt\n'
