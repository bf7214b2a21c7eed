from contextlib import closing

from alembic import command

from lipari_backend.accounts.rights import Right, authorize, scopes_of
from lipari_backend.accounts.tokens import identify
from lipari_backend.projects.files import text_at
from lipari_backend.storage.database import Database, connect
from lipari_backend.storage.migrating import _config, migrate
from lipari_backend.storage.tables import digest_of

DAY = "2100-01-01 00:00:00"
FIRST_ROWS = [
    f"accounts VALUES ('a', 'Owner', 1, '{DAY}')",
    f"tokens VALUES ('{digest_of('secret')}', 'cookie', 'a', '{DAY}', '{DAY}')",
    f"projects VALUES ('p', 'a', 'Old', NULL, NULL, 0, '{DAY}', '{DAY}')",
    "files VALUES ('f', 'p', 'main.lip', 4, '', 'kept')",
]


def test_the_owner_of_a_server_from_before_accounts_stays_signed_in_with_their_work(tmp_path):
    engine = connect(tmp_path / "old.sqlite3", survives_power_loss=False)
    with engine.begin() as connection:
        command.upgrade(_config(connection), "0001")
        for row in FIRST_ROWS:
            connection.exec_driver_sql(f"INSERT INTO {row}")
    migrate(engine)
    with closing(Database(engine)) as database, database.reading() as session:
        assert identify(session, "cookie", "secret").person.handle == "owner"
        assert scopes_of(session, "a") == ["owner"]
        assert authorize(session, "a", Right.MANAGE, project_id="p").role == "owner"
        assert text_at(session, "p", "main.lip") == "kept"
