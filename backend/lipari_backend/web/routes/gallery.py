"""The examples and the lessons, from which a project can be made."""

import asyncio

from fastapi import APIRouter

from lipari_backend.projects import gallery, tutorial
from lipari_backend.schemas.projects import Example, Lesson
from lipari_backend.web.dependencies import SignedIn

router = APIRouter()


@router.get("/examples")
async def list_examples(_person: SignedIn) -> list[Example]:
    """The gallery, in the order to show it in."""
    templates = await asyncio.to_thread(gallery.examples)
    return [template.example for template in templates.values() if template.example]


@router.get("/lessons")
async def list_lessons(_person: SignedIn) -> list[Lesson]:
    """The tutorial, in order."""
    return [lesson for lesson, _ in (await asyncio.to_thread(tutorial.lessons)).values()]
