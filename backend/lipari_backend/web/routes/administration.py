"""What only the server's owner does: inviting, resetting passwords and suspending."""

from fastapi import APIRouter

from lipari_backend.accounts import invitations, people, sign_in
from lipari_backend.schemas.people import Issued, NewInvitation, Residents, Suspension
from lipari_backend.web.dependencies import Server, ServerOwner

router = APIRouter(prefix="/server")


@router.get("/people")
async def list_residents(_owner: ServerOwner, server: Server) -> Residents:
    return Residents(
        people=await server.database.read(people.list_residents),
        invitations=await server.database.read(invitations.list_invitations),
    )


@router.patch("/people/{person_id}", status_code=204)
async def suspend_person(
    person_id: str, body: Suspension, _owner: ServerOwner, server: Server
) -> None:
    """A suspended person is signed out everywhere and loses their tokens. Their work stays."""
    await server.database.write(people.set_suspended, person_id, body.is_suspended)
    server.signals.notify(("person", person_id))


@router.post("/people/{person_id}/reset", status_code=201)
async def issue_reset(person_id: str, _owner: ServerOwner, server: Server) -> Issued:
    """The link is `/reset#` and the secret. Nothing changes until it is used."""
    return await server.database.write(sign_in.issue_reset, person_id)


@router.post("/invitations", status_code=201)
async def invite(body: NewInvitation, owner: ServerOwner, server: Server) -> Issued:
    """The link is `/join#` and the secret."""
    return await server.database.write(invitations.invite, owner.id, body)


@router.delete("/invitations/{invitation_id}", status_code=204)
async def revoke_invitation(invitation_id: str, _owner: ServerOwner, server: Server) -> None:
    await server.database.write(invitations.revoke_invitation, invitation_id)
