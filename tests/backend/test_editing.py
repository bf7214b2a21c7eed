import gc
import sys
import weakref
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, suppress

import pytest
from pycrdt import Map
from sqlalchemy import func, select
from websockets.exceptions import ConnectionClosed

from lipari_backend.editing.shared_text import SharedText, Splice, seed, spliced
from lipari_backend.refusals import RefusalError
from lipari_backend.storage.database import Database
from lipari_backend.storage.tables import EditRow
from tests.support.client import Project, Tab, encoded
from tests.support.server import eventually


def test_two_tabs_stay_in_step(owner):
    project = owner.project({"main.lip": "x ∈ S"})
    left, right = project.tab(), project.tab()
    left.type("😀 ", at=0)
    right.type(" ∪ T")
    for tab in (left, right):
        tab.wait_for("😀 x ∈ S ∪ T")
    assert project.text() == "😀 x ∈ S ∪ T"


def test_a_file_is_seeded_once_however_many_open_it_at_once(owner):
    project = owner.project({"main.lip": "once"})

    def open_and_sync(_):
        return project.tab().sync().text

    with ThreadPoolExecutor(6) as tabs:
        assert set(tabs.map(open_and_sync, range(6))) == {"once"}
    assert project.text() == "once"


def test_opening_a_file_changes_nothing(owner):
    project = owner.project({"main.lip": "abc"})
    project.tab().type("", at=0, deleting=1).saved()
    before = owner.ok("GET", project.path)
    project.tab().sync()
    assert owner.ok("GET", project.path) == before


def test_offline_edits_merge_both_ways_across_a_restart(serve):
    owner = serve()
    project = owner.project({"main.lip": "one two"})
    away = project.tab()
    owner.server.restart()
    away.change("zero ", at=0, deleting=4)
    present = project.tab().type(" three").saved()
    away.connect().sync()
    present.wait_for("zero two three")
    assert away.text == project.text() == "zero two three"


def test_a_file_made_anew_never_merges_with_the_old_one(owner):
    project = owner.project({"main.lip": "text"})
    tab = project.tab()
    owner.ok("DELETE", f"{project.path}/files", params={"path": "main.lip"})
    assert tab.expect("refused")["code"] == "not-found"
    owner.ok("POST", f"{project.path}/files", json={"path": "main.lip", "text": "text"})
    with pytest.raises(AssertionError, match="not-found"):
        tab.connect()
    assert project.tab().text == "text"


def test_editing_goes_on_while_the_file_is_moved(owner):
    project = owner.project({"main.lip": "a"})
    tab = project.tab()
    owner.ok("POST", f"{project.path}/files/move", json={"path": "main.lip", "new_path": "b.lip"})
    tab.type("b").saved()
    assert project.text("b.lip") == "ab"


def test_every_edit_shown_as_saved_survives_a_kill_while_people_type_once(serve):
    owner = serve()
    project = owner.project({"main.lip": ""})
    tabs = {name: project.tab() for name in ("ada", "bob", "cy")}
    saved = dict.fromkeys(tabs, 0)

    def words(name, count):
        return [f"{name}{serial}" for serial in range(1, count + 1)]

    def type_until_cut_off(name):
        with suppress(ConnectionClosed):
            while True:
                for _ in range(5):
                    tabs[name].type(f"{name}{tabs[name].serial + 1} ", at=0)
                saved[name] = tabs[name].expect("saved")["serial"]

    with ThreadPoolExecutor() as people:
        typing = [people.submit(type_until_cut_off, name) for name in tabs]
        try:
            # Far enough for the history to have been compacted.
            eventually(lambda: min(saved.values()) > 120)
        finally:
            owner.server.kill()
        for each in typing:
            each.result()
    owner.server.start()
    found = Counter(project.text().split())
    assert set(found.values()) == {1}
    assert {word for name in tabs for word in words(name, saved[name])} <= found.keys()
    assert project.tab().text == project.text()

    typed = [word for name, tab in tabs.items() for word in words(name, tab.serial)]
    for tab in tabs.values():
        tab.connect().sync()
    assert sorted(project.text().split()) == sorted(typed)


def test_a_viewer_who_joins_with_edits_of_their_own_costs_the_editors_nothing(owner, person):
    project = owner.project({"main.lip": "a"})
    editing = project.tab()
    viewing = Project(person(project, "viewer"), project.id).tab()
    viewing.change("x", at=0, deleting=1)
    editing.type("b")
    viewing.connect().send_edit(viewing.document.get_update())
    editing.type("c").saved()
    assert viewing.expect("refused")["code"] == "forbidden"
    assert project.tab().text == project.text() == "abc"


def test_line_ends_become_lf_in_a_new_file_too(owner):
    assert owner.project({"main.lip": "a\r\nb\rc"}).tab().text == "a\nb\nc"


def test_the_collector_may_free_a_document_on_any_thread(monkeypatch):
    complaints = []
    monkeypatch.setattr(sys, "unraisablehook", complaints.append)

    def leave_garbage():
        copy = seed("a\r")
        text = SharedText([copy])
        text.apply(spliced(copy, [Splice(0, 1, "b")]), lambda _size: None)
        assert text.settle()[0] == "b\n"
        with pytest.raises(RefusalError) as refused:
            text.apply(b"junk", lambda _size: None)
        # As in a server, where a failure's traceback holds the frames that hold the document.
        text.cycle = refused.value
        return weakref.ref(text)

    gc.disable()
    try:
        garbage = leave_garbage()
        assert garbage()
        with ThreadPoolExecutor() as other_thread:
            other_thread.submit(gc.collect).result()
    finally:
        gc.enable()
    assert (garbage(), complaints) == (None, [])


def test_an_edit_is_saved_although_its_tab_closes_at_once(owner):
    project = owner.project({"main.lip": ""})
    tab = project.tab()
    for letter in "goodbye":
        tab.type(letter)
    tab.socket.close()
    assert eventually(lambda: project.text() == "goodbye")


def rename_table(server, old, new):
    with closing(Database(server.connect())) as database, database.writing() as session:
        session.connection().exec_driver_sql(f"ALTER TABLE {old} RENAME TO {new}")


def test_a_failing_database_delays_saving_and_a_stop_waits_for_it(serve):
    owner = serve()
    project = owner.project({"main.lip": "a"})
    tab = project.tab()
    rename_table(owner.server, "edits", "out_of_reach")
    assert "The server cannot" in tab.type("b").expect("delayed")["message"]
    assert project.text() == "a"
    owner.server.process.terminate()
    with pytest.raises(ConnectionClosed):
        tab.saved()
    rename_table(owner.server, "out_of_reach", "edits")
    assert owner.server.process.wait() == 0
    owner.server.start()
    assert project.text() == project.tab().text == "ab"


def test_a_compacted_history_still_merges_with_an_old_copy(owner, database):
    project = owner.project({"main.lip": "|"})
    old = project.tab()
    old.socket.close()
    tab = project.tab()
    for _ in range(700):
        tab.type("x")
    tab.saved().socket.close()
    with database.reading() as session:
        assert session.scalar(select(func.count()).where(EditRow.file_id == tab.file)) <= 301
    old.change("old", at=0)
    assert old.connect().sync().text == project.text() == "old|" + "x" * 700


def test_the_server_mends_line_ends_in_the_right_place(owner):
    project = owner.project({"main.lip": "∈😀"})
    typing, watching = project.tab(), project.tab()
    typing.type("a\r\n∀😀\rb\0\r\n").saved()
    mended = "∈😀a\n∀😀\nb\ufffd\n"
    watching.wait_for(mended)
    assert typing.text == project.text() == mended


def test_an_edit_that_skips_another_is_not_called_saved(owner):
    project = owner.project({"main.lip": "a"})
    tab = project.tab()
    tab.change("b")
    assert tab.type("c").expect("refused")["code"] == "out-of-sync"
    assert project.tab().text == "a"
    tab.open().sync()
    assert project.text() == "abc"


def test_a_damaged_or_foreign_update_changes_nothing(owner):
    project = owner.project({"main.lip": "a"})
    foreign = project.tab()
    foreign.document["other"] = Map({"key": "value"})
    cut_short = project.tab().change("abcdefgh")[:-5]
    for update in (b"", b"junk", cut_short, foreign.document.get_update()):
        assert project.tab().send_edit(update).expect("refused")["code"] == "invalid"
    foreign.send("open", file=foreign.file, state_vector=encoded(b"\xff"))
    assert foreign.expect("refused")["code"] == "invalid"
    assert project.tab().type("b").saved().text == project.text() == "ab"


@pytest.mark.parametrize(
    "message",
    ["{", '{"type": "edit"}', b"\0", "x" * 9_000_000],
    ids=["not-json", "incomplete", "binary", "huge"],
)
def test_a_bad_message_closes_that_connection_alone(owner, message):
    project = owner.project({"main.lip": ""})
    good, bad = project.tab(), Tab(project, project.files["main.lip"]).connect()
    with pytest.raises(ConnectionClosed):
        bad.socket.send(message)
        bad.receive()
    good.type("fine").saved()
    assert project.text() == "fine"
