"""A project in memory, with the cursor wherever one of its texts has a `‸`."""

from lipari.core.diagnostics import edited
from lipari.core.limits import Limits
from lipari.language.models import Models
from lipari.language.service import Service
from tests.support.models import TextLoader


class Editing:
    def __init__(self, texts, file="main.lip", models=None):
        self.loader = TextLoader({file: texts} if isinstance(texts, str) else texts)
        self.texts, self.file, self.offset = self.loader.texts, file, 0
        for name, text in self.texts.items():
            if "‸" in text:
                self.file, self.offset = name, text.index("‸")
                self.texts[name] = text.replace("‸", "")
        self.service = Service(self.loader, self.texts.keys, Limits(), models or Models())

    def ask(self, question, *more):
        return getattr(self.service, question)(self.file, self.offset, *more)

    def suggestions(self):
        return {each.label: each for each in reversed(self.ask("complete").suggestions)}

    def labels(self):
        return [each.label for each in self.ask("complete").suggestions]

    def shown(self, span):
        """`file: line`, with the span between `«` and `»`."""
        text = self.service.source(span.file).text
        before, after = text[: span.start].rpartition("\n")[2], text[span.end :].partition("\n")[0]
        return f"{span.file}: {before.lstrip()}«{text[span.start : span.end]}»{after}"

    def definition(self):
        return [self.shown(each) for each in self.ask("definition")]

    def uses(self):
        return [
            (each.span.file, each.within and each.within.name, *each.roles)
            for each in self.ask("references").found
        ]

    def renamed(self, name):
        edits = self.ask("rename", name)
        return {
            file: edited(text, [each for each in edits if each.span.file == file])
            for file, text in self.texts.items()
        }

    def outline(self):
        def listed(headings):
            return [
                (f"{each.kind} {each.name}", listed(each.parts))
                if each.parts
                else f"{each.kind} {each.name}"
                for each in headings
            ]

        return listed(self.service.outline(self.file))
