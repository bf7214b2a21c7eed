"""Every route of the API."""

from fastapi import APIRouter

from lipari_backend.schemas.base import API, Failure
from lipari_backend.web.routes import contract

api = APIRouter(prefix=API, responses={"default": {"model": Failure}})
api.include_router(contract.router)
