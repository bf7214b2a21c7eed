"""The lessons of the tutorial. Each is a folder: `lesson.md`, `start/` and `solution/`."""

from functools import cache
from pathlib import Path

from lipari_backend.projects.gallery import LESSON_MARK, Template, shipped, texts_in
from lipari_backend.schemas.projects import Lesson


@cache
def lessons() -> dict[str, tuple[Lesson, Template]]:
    """By id, in order."""
    pages = shipped("tutorial").glob("*/lesson.md")
    found = sorted(map(_read, pages), key=lambda each: each[0].number)
    return {lesson.id: (lesson, template) for lesson, template in found}


def _read(page: Path) -> tuple[Lesson, Template]:
    # Projects store the id, so it leaves out the number, which may change.
    number, _, name = page.parent.name.partition("-")
    heading, summary, text = page.read_text(encoding="utf-8").split("\n\n", 2)
    lesson = Lesson(
        id=LESSON_MARK + name,
        number=int(number),
        title=heading.removeprefix("# "),
        summary=summary,
        text=text,
        solution=texts_in(page.parent / "solution"),
    )
    title, texts = f"Lesson {number}: {lesson.title}", texts_in(page.parent / "start")
    return lesson, Template(title, texts, "main.lip", lesson=lesson.id)
