"""Packages, and a registry in memory."""

from textwrap import dedent

from lipari.core.limits import Limits
from lipari.loading import Files, load
from lipari.runtime.run import Run
from lipari_registry.cache import Cache
from lipari_registry.errors import RegistryError
from lipari_registry.loader import FetchingLoader
from lipari_registry.package import Package, path_within
from lipari_registry.releases import Release, choose_version, no_such_module
from lipari_registry.resolver import Reach, Resolver
from tests.support.models import ScriptedOracle, Simulation


def teller(answer, entries="entry tell into answer"):
    """The text of a module that answers `tell` with this term."""
    return f"module Teller with\n  {entries}\n  do\n    accept tell do answer := {answer}\n"


def asker(address):
    """The text of a model that prints what a teller answers. `address` is a term."""
    request = f"request (fetch from {address}) to tell into x"
    return f"rule Main =\n  seq\n    {request}\n    print x\n    halt\n"


def package(address, text=None, **others):
    """`others` are further `.lip` files. By default it tells its version."""
    name, version = address.split("@")
    texts = {"main": text or teller(f'"{version}"'), **others}
    files = {f"{stem}.lip": dedent(each) for stem, each in texts.items()}
    return Package(name, version, "For a test.", "MIT", "", "main.lip", files)


class Shelf:
    """Stands for every remote registry and web server, with a project's lock beside it."""

    is_remote = True

    def __init__(self, folder, **options):
        self.modules, self.yanked, self.web, self.asked, self.lock = {}, set(), {}, [], {}
        self.cache_folder = folder / "cache"
        self.reach = Reach(
            lambda _url: self, self.fetch_text, Cache(self.cache_folder), Limits(), **options
        )

    def add(self, *arguments, **options):
        made = package(*arguments, **options)
        self.modules.setdefault(made.name, {})[made.version] = made
        return made

    def release(self, address):
        self.asked.append(str(address))
        if address.name not in self.modules:
            raise no_such_module(address.name, self.modules)
        versions = self.modules[address.name]
        is_yanked = {version: f"{address.name}@{version}" in self.yanked for version in versions}
        version = choose_version(address, is_yanked)
        return Release(versions[version], is_yanked[version])

    def fetch_text(self, url):
        self.asked.append(url)
        return self.web[url]

    def check(self, text, **others):
        loader = _Loader(self, {"main.lip": text, **others})
        reading = load("main.lip", loader, self.reach.limits)
        self.lock.update(loader.opened_resolver().keep())
        return reading

    def errors(self, text):
        return [each.message for each in self.check(text).diagnostics if each.severity == "error"]

    def run(self, text, seed=1, inputs=None, steps=200, file="main.lip"):
        loader, limits = _Loader(self, {file: text}), self.reach.limits
        files = Files(loader, limits)
        run = Run(files.runnable(file), files, ScriptedOracle(seed, inputs or {}), limits)
        simulation = Simulation(run)
        while run.outcome is None and run.steps < steps:
            if step := run.step():
                simulation.output += step.output
        self.lock.update(loader.opened_resolver().keep())
        return simulation


class _Loader(FetchingLoader):
    def __init__(self, shelf, texts):
        self.shelf, self.texts = shelf, texts

    def _local_path(self, reference, origin):
        return path_within(reference, origin)

    def _has_file(self, path):
        return path in self.texts

    def _local_text(self, path):
        if path not in self.texts:
            raise RegistryError(f"There is no file {path}.")
        return self.texts[path]

    def _new_resolver(self):
        return Resolver(self.shelf.reach, dict(self.shelf.lock))
