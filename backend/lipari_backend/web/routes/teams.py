"""Teams. Their admins own their projects, and their members edit them."""

from fastapi import APIRouter

from lipari_backend.accounts import teams
from lipari_backend.accounts.rights import TeamAccess
from lipari_backend.schemas.people import NewTeam, Team, TeamChange, TeamMembership, TeamSummary
from lipari_backend.services import Services
from lipari_backend.web.dependencies import AccountHolder, InTeam, Server, TeamAdmin

router = APIRouter(prefix="/teams")


async def _announce(server: Services, access: TeamAccess) -> None:
    for project_id in await server.database.read(teams.projects_of_team, access.team_id):
        server.signals.notify(("project", project_id))


@router.get("")
async def list_teams(person: AccountHolder, server: Server) -> list[TeamSummary]:
    return await server.database.read(teams.list_teams, person.id)


@router.post("", status_code=201)
async def create_team(body: NewTeam, person: AccountHolder, server: Server) -> TeamSummary:
    team = await server.database.write(teams.create_team, person.id, body.handle, body.name)
    return TeamSummary(id=team.id, name=team.name, handle=team.handle, role="admin")


@router.get("/{team_id}")
async def get_team(access: InTeam, server: Server) -> Team:
    return await server.database.read(teams.describe_team, access)


@router.patch("/{team_id}", status_code=204)
async def rename_team(body: TeamChange, access: TeamAdmin, server: Server) -> None:
    await server.database.write(teams.rename_team, access.team_id, body.name)
    await _announce(server, access)


@router.delete("/{team_id}", status_code=204)
async def delete_team(access: TeamAdmin, server: Server) -> None:
    """Only one without projects. Its handle is never given out again."""
    members = await server.database.write(teams.delete_team, access)
    server.signals.notify(*(("person", person_id) for person_id in members))


@router.put("/{team_id}/members", status_code=204)
async def set_team_member(body: TeamMembership, access: TeamAdmin, server: Server) -> None:
    """Adds someone, or changes their role."""
    await server.database.write(teams.set_member, access.team_id, body)
    await _announce(server, access)


@router.delete("/{team_id}/members/{person_id}", status_code=204)
async def remove_team_member(person_id: str, access: TeamAdmin, server: Server) -> None:
    await server.database.write(teams.remove_member, access.team_id, person_id)
    server.signals.notify(("person", person_id))
    await _announce(server, access)


@router.post("/{team_id}/leave", status_code=204)
async def leave_team(access: InTeam, server: Server) -> None:
    await server.database.write(teams.remove_member, access.team_id, access.person_id)
    server.signals.notify(("person", access.person_id))
    await _announce(server, access)
