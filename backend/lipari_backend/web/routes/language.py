"""What the editor asks about the text."""

from fastapi import APIRouter, Response

from lipari_backend.language.schemas import Consult, LanguageReply, LanguageRequest
from lipari_backend.web.answers import answered
from lipari_backend.web.dependencies import MayRead, Server

router = APIRouter()


@router.post("/projects/{project_id}/language", response_model=LanguageReply)
async def consult(body: LanguageRequest, access: MayRead, server: Server) -> Response:
    """Asks the language service. It changes nothing: edits come back for the caller to make."""
    job = Consult(person_id=access.person_id, project_id=access.project_id, request=body)
    return await answered(server, job)
