"""Gathers a module with those that it extends or instantiates, and its configuration."""

from pathlib import PurePosixPath

from lipari.core.limits import Limits
from lipari.core.source import Loader, Source, SourceUnavailableError, Span, UnreadableSourceError
from lipari.notations import recognition
from lipari.notations.pluscal.lowering import standard
from lipari.notations.pluscal.parsing.configurations import parse_configuration
from lipari.notations.pluscal.parsing.modules import parse_module
from lipari.notations.pluscal.refusals import RefusalError
from lipari.notations.pluscal.syntax import Configuration, Instance, Module, Name
from lipari.notations.problems import Problems
from lipari.notations.size import size_of, too_large


class Files:
    def __init__(self, main: Source, loader: Loader, limits: Limits, problems: Problems) -> None:
        self._loader, self._limits, self._problems = loader, limits, problems
        self.sources = {main.name: main}
        self.modules: dict[str, Module] = {}
        self.missing: list[str] = []
        self._open: list[str] = []

    def _source(self, file: str, asker: Span) -> Source:
        self.sources[file] = source = Source(file, self._loader.read(file))
        if sum(size_of(each.text) for each in self.sources.values()) > self._limits.source_bytes:
            message = too_large("The model with all its modules", self._limits)
            raise RefusalError("file-too-large", message, asker)
        return source

    def module(self, source: Source) -> Module | None:
        module = parse_module(source, self._limits, self._problems)
        if module is not None:
            self._gather(module)
        return module

    def _gather(self, module: Module) -> None:
        self._open.append(module.name)
        for inner in module.inner:
            self._gather(inner)
            self.modules[inner.name] = inner
        named = (each.body for each in module.definitions if isinstance(each.body, Instance))
        instances = (Name(each.span, each.module) for each in (*module.instances, *named))
        for name in (*module.extends, *instances):
            if name.name in self._open:
                raise RefusalError("syntax", f"The module `{name.name}` needs itself.", name.span)
            if name.name not in (*self.modules, *self.missing, *standard.MODULES):
                self._fetch(name)
        self._open.pop()

    def _fetch(self, name: Name) -> None:
        try:
            file = self._loader.resolve(f"{name.name}.tla", name.span.file)
            source = self._source(file, name.span)
        except UnreadableSourceError as error:
            raise RefusalError("unavailable-file", str(error), name.span) from None
        except SourceUnavailableError as error:
            self.missing.append(name.name)
            message = f"Lipari lacks the module `{name.name}`. {error}"
            if name.name not in standard.COMMUNITY_MODULES:
                self._problems.report("module-unavailable", message, name.span, "warning")
            return
        if misfit := recognition.misfit(source, recognition.PLUSCAL):
            raise RefusalError(*misfit, name.span)
        self._open.append(name.name)
        if module := self.module(source):
            self.modules[name.name] = module
        self._open.pop()

    def with_algorithm(self, main: Module) -> Module | None:
        found = [main]
        for module in found:
            if module.algorithm:
                return module
            names = [each.name for each in module.extends] + [i.module for i in module.instances]
            found += [m for name in names if (m := self.modules.get(name)) and m not in found]
        return None

    def configuration(self, main: Module) -> Configuration:
        reference = PurePosixPath(main.span.file.replace("\\", "/")).stem + ".cfg"
        try:
            file = self._loader.resolve(reference, main.span.file)
        except SourceUnavailableError as error:
            raise RefusalError("unavailable-file", str(error), main.span) from None
        try:
            source = self._source(file, main.span)
        except UnreadableSourceError as error:
            raise RefusalError("unavailable-file", str(error), main.span) from None
        except SourceUnavailableError:
            return Configuration(file)
        return parse_configuration(source, self._limits, self._problems)
