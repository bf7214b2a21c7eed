"""The routes of accounts, teams and sharing."""

from fastapi import APIRouter

from lipari_backend.web.routes import (
    account,
    administration,
    bins,
    entrance,
    sharing,
    single_sign_on,
    storage,
    teams,
)

router = APIRouter()
for feature in (entrance, single_sign_on, account, administration, storage, teams, sharing, bins):
    router.include_router(feature.router)
