MAIN = 'include "lib.lip"\nrule Main = if "😀" ∈ {} then Count\n'
LIBRARY = "rule Count = total := total + 1\n"


def ask(project, texts=None, **question):
    body = {"question": question, "texts": texts or {}}
    return project.client.post(f"/projects/{project.id}/language", json=body)


def test_answers_are_about_the_text_on_the_screen_and_change_nothing(owner):
    project = owner.project({"main.lip": MAIN, "lib.lip": LIBRARY})
    typed = {"main.lip": MAIN.replace("Count", "Count seq print total")}
    place = {
        "path": "main.lip",
        "line": 2,
        "column": typed["main.lip"].split("\n")[1].index("total") + 1,
    }
    plan = ask(project, typed, type="rename", name="sum2", **place).json()
    assert plan["texts"] == {**typed, "lib.lip": LIBRARY}
    last = plan["replacements"][-1]
    assert (last["place"]["column"], last["text"]) == (place["column"], "sum2")
    assert len(plan["replacements"]) == 3
    assert project.text("lib.lip") == LIBRARY
    assert ask(project, type="references", **place | {"column": 12}).json() is None


def test_a_question_that_has_no_answer_is_refused_in_a_sentence(owner):
    project = owner.project({"main.lip": MAIN, "lib.lip": "rule Count = (\n"})
    for texts, question, status, words in (
        ({"ghost.lip": MAIN}, {"type": "check", "path": "ghost.lip"}, 404, "no such file"),
        ({}, {"type": "format", "path": "lib.lip"}, 422, "Line 1 keeps the file"),
        ({}, {"type": "search", "query": "[", "is_regex": True}, 422, "regular expression"),
        ({"lib.lip": "x" * 2_000_001}, {"type": "check", "path": "lib.lip"}, 413, "LIPARI_MAX"),
    ):
        answer = ask(project, texts, **question)
        assert (answer.status_code, words in answer.json()["message"]) == (status, True)


def test_a_scenario_is_checked_against_its_model(owner):
    files = {"main.lip": "rule Main = skip", "s.avalla": "scenario s\nload main.lip\nstep\nchek 1;"}
    [problem] = owner.project(files).analysis("s.avalla")["problems"]
    assert "Did you mean `check`?" in problem["message"]
