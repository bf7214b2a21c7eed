"""On PostgreSQL, stores ordinary typing in one round trip.

It is a shortcut for `store_changes`, to which it leaves whatever needs a decision: a version that
is due, a history to compact, a project that is locked, a file that has been overtaken or is gone.
"""

from collections.abc import Sequence
from typing import Final

from pydantic_core import to_json
from sqlalchemy import column, text

from lipari_backend.editing.history import DRASTIC_LOSS_BYTES, Change, Stored
from lipari_backend.storage.database import Database
from lipari_backend.storage.tables import digest_of, now
from lipari_backend.versions.keeping import LONGEST_STRETCH, PAUSE, PRECISION

# They are hashed and spelled out on the event loop.
_LARGEST_CHANGE: Final = 100_000

_TOUCH_FREE_PROJECTS: Final = text("""
    UPDATE projects SET changed_at = :moment WHERE id = ANY(ARRAY(
        SELECT id FROM projects WHERE id = ANY(string_to_array(:projects, ' '))
        FOR NO KEY UPDATE SKIP LOCKED))
""")
# A statement of its own, so that it sees all that was committed before the locks were taken.
_STORE: Final = text(f"""
    WITH ready AS MATERIALIZED (
        SELECT change.*, EXISTS (
            SELECT FROM frozen_texts
            WHERE project_id = change.project AND digest IN (files.digest, change.digest)
        ) AS concerns_runs
        FROM json_to_recordset(CAST(:changes AS json)) AS change (
            project text, file text, after bigint, text text, size bigint, digest text, edits json),
        LATERAL (SELECT project_id, size, digest FROM files WHERE id = change.file LIMIT 1) AS files
        WHERE files.project_id = change.project
        -- This transaction has touched the project, and so has its lock.
        AND pg_current_xact_id()::xid = (SELECT xmin FROM projects WHERE id = change.project)
        AND change.after = (SELECT max(id) FROM edits WHERE file_id = change.file)
        AND files.size - change.size < greatest({DRASTIC_LOSS_BYTES}, files.size / 2)
        AND (
            SELECT max(last_at) >= :pause_began AND min(first_at) >= :stretch_began
            FROM writers WHERE project_id = change.project)
    ), typed AS MATERIALIZED (
        SELECT project, file, number, edit ->> 0 AS content, edit ->> 1 AS author
        FROM ready, json_array_elements(ready.edits) WITH ORDINALITY AS listed (edit, number)
    ), mirrored AS (
        UPDATE files SET text = ready.text, size = ready.size, digest = ready.digest
        FROM ready WHERE files.id = ready.file AND files.id = ANY(ARRAY(SELECT file FROM ready))
    ), noted AS (
        INSERT INTO writers (project_id, account_id, first_at, last_at)
        SELECT DISTINCT project, author, :moment, :moment FROM typed WHERE author IS NOT NULL
        ON CONFLICT (project_id, account_id) DO UPDATE SET last_at = excluded.last_at
        WHERE writers.last_at < :a_moment_ago
    ), appended AS (
        INSERT INTO edits (file_id, author_id, created_at, content)
        SELECT file, author, :moment, decode(content, 'hex') FROM typed ORDER BY number
        RETURNING id, file_id
    )
    SELECT file, max(id) AS last_edit, concerns_runs
    FROM ready JOIN appended ON file_id = file GROUP BY file, concerns_runs
""").columns(column("file"), column("last_edit"), column("concerns_runs"))


async def store_plain_changes(database: Database, changes: Sequence[Change]) -> dict[str, Stored]:
    """Gives those that it has stored."""
    plain = list(filter(_is_plain, changes)) if database.has_lanes else []
    if not plain:
        return {}
    moment = now()
    projects = {"projects": " ".join(change.project_id for change in plain), "moment": moment}
    values = {
        "changes": to_json(list(map(_spelled, plain))).decode(),
        "moment": moment,
        "pause_began": moment - PAUSE,
        "stretch_began": moment - LONGEST_STRETCH,
        "a_moment_ago": moment - PRECISION,
    }
    rows = await database.write_in_lane((_TOUCH_FREE_PROJECTS, projects), (_STORE, values))
    return {file_id: Stored(last, concerns_runs) for file_id, last, concerns_runs in rows}


def _is_plain(change: Change) -> bool:
    size = len(change.text) + sum(len(edit.content) for edit in change.edits)
    return change.whole_history is None and size <= _LARGEST_CHANGE


def _spelled(change: Change) -> dict[str, object]:
    return {
        "project": change.project_id,
        "file": change.file_id,
        "after": change.after,
        "text": change.text,
        "size": len(change.text.encode()),
        "digest": digest_of(change.text),
        "edits": [(edit.content.hex(), edit.author_id) for edit in change.edits],
    }
