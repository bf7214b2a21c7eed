MODEL = "function n initially 0\nagent A = n := n + 1\n"


def marked(text, place):
    line = text.split("\n")[place["line"] - 1]
    return line[place["column"] - 1 : place["end_column"] - 1]


def test_a_correct_file_has_an_outline_and_no_problems(owner):
    analysis = owner.project({"main.lip": MODEL}).analysis()
    assert analysis["problems"] == []
    outline = [(each["kind"], marked(MODEL, each["place"])) for each in analysis["outline"]]
    assert outline == [("function", "n"), ("agent", "A")]


def test_a_problem_is_placed_in_code_points_in_the_text_just_typed(owner):
    project = owner.project({"main.lip": MODEL})
    tab = project.tab().type('agent B = if "😀" ∈ {} then Missing(1)\n').saved()
    [problem] = [each for each in project.analysis()["problems"] if each["severity"] == "error"]
    assert problem["place"]["line"] == 3
    assert marked(tab.text, problem["place"]).startswith("Missing")


def test_a_problem_in_an_included_file_is_placed_there(owner):
    files = {"app/main.lip": f'include "../lib/rules.lip"\n{MODEL}', "lib/rules.lip": "rule R = ("}
    problems = owner.project(files).analysis("app/main.lip")["problems"]
    assert {problem["place"]["file"] for problem in problems} == {"lib/rules.lip"}


def test_a_path_out_of_the_project_leads_nowhere(owner):
    log = owner.server.data.with_name("data.log")
    for path in ("../data.log", "a/../../data.log", log):
        problems = owner.project({"main.lip": f'include "{path}"\n{MODEL}'}).analysis()["problems"]
        assert "lies outside the project" in problems[0]["message"]


def test_a_file_that_is_no_model_is_not_checked(owner):
    analysis = owner.project({"README.md": "# Notes ("}).analysis("README.md")
    assert analysis == {"problems": [], "outline": [], "modules": {}}


def test_coreasm_under_the_wrong_extension_is_told_in_a_sentence(owner):
    text = "CoreASM Lift\nuse Standard\ninit Start\nrule Start = skip\n"
    problems = owner.project({"main.lip": text}).analysis()["problems"]
    assert "CoreASM" in problems[0]["message"]
