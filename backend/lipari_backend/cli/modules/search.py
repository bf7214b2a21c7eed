"""`lipari search`."""

import sys
from typing import Any
from urllib.parse import quote

from lipari_backend.cli.registries import addressed, say, talking_to_a_registry
from lipari_backend.cli.status import ALL_WELL
from lipari_backend.local.fetching import home_url, registry_at
from lipari_registry.addresses import parse_address
from lipari_registry.references import is_url, may_be_address
from lipari_registry.standard import StandardRegistry, shipped, shipped_versions
from lipari_registry.trial import usage_of


@talking_to_a_registry
def search(words: list[str], registry: str | None) -> int:
    query = " ".join(words)
    if is_url(query) or may_be_address(query):
        _show(query if is_url(query) or not registry else f"{registry_at(registry).url}/m/{query}")
        return ALL_WELL
    if registry or home_url():
        found = registry_at(registry).call(
            "GET", f"/modules?count=100&q={quote(query, errors='replace')}"
        )
        modules, total = found["modules"], found["total"]
    else:
        say("Only std is searched, since `lipari login` has named no home registry.", sys.stderr)
        modules = _standard_modules(query)
        total = len(modules)
    titles = [f"{each['name']}@{each['version']}" for each in modules]
    for title, module in zip(titles, modules, strict=True):
        mark = " (deprecated)" if module.get("deprecation") else ""
        say(f"{title:{max(map(len, titles))}}  {module['description']}{mark}")
    if not modules:
        say("No module fits.", sys.stderr)
    elif total > len(modules):
        say(f"These are {len(modules)} of {total:,}. Add a word to see fewer.", sys.stderr)
    return ALL_WELL


def _standard_modules(query: str) -> list[dict[str, str]]:
    found = []
    for name in shipped_versions():
        module = _standard_module(name)
        words = " ".join([name, module["description"], *module["entries"]]).casefold()
        if all(word in words for word in query.casefold().split()):
            found.append(module | module["shown"])
    return found


def _standard_module(text: str) -> dict[str, Any]:
    """As a server describes it."""
    package = StandardRegistry().release(parse_address(text)).package
    name, version = package.name, package.version
    interface = shipped(name, version).interface
    return {
        "name": name,
        "shown": {"version": version},
        "description": package.description,
        "licence": package.licence,
        "readme": package.readme,
        "entries": list(map(str, interface.items)),
        "usage": usage_of(package, interface, f"{name}@{version.partition('.')[0]}"),
        "versions": [{"version": each} for each in shipped_versions()[name]],
        "files": package.files,
    }


def _show(text: str) -> None:
    """What the module's page has."""
    if parse_address(text).is_standard:
        module = _standard_module(text)
    else:
        address, registry = addressed(text)
        module = registry.call("GET", f"/modules/{quote(address.short, safe='/@')}")
        if address.registry:
            module["usage"] = module["usage"].replace('"', f'"{address.registry}/m/', 1)
    say(f"{module['name']}@{module['shown']['version']}  {module['description']}")
    say(f"  {module['usage']}")
    sections = {
        "Entries": module["entries"],
        "Licence": [module["licence"]],
        "Files": sorted(module["files"]),
        "Versions": list(map(_version_line, module["versions"])),
        "Dependencies": [each["address"] for each in module.get("dependencies", ())],
        "Dependents": module.get("dependents", ()),
        "README": module["readme"].splitlines(),
    }
    for title, lines in sections.items():
        if lines:
            print(f"\n{title}")
        for line in lines:
            say(f"  {line}".rstrip())


def _version_line(info: dict[str, Any]) -> str:
    yanked = " (yanked)" if info.get("is_yanked") else ""
    deprecated = f" (deprecated: {info['deprecation']})" if info.get("deprecation") else ""
    return f"{info['version']}{yanked}{deprecated}"
