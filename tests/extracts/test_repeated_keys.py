"""A member who is listed twice is told of the likeliest remedy."""

from pathlib import Path

from tests.helpers import cli, page, run, write

OLD_EXPORT = "If one is an old export, take it out of the folder."


def export(name, *members):
    Path("input").mkdir(exist_ok=True)
    rows = "".join(f"{member},1956-06-01,2022-06-01,1000\n" for member in members)
    write(f"input/{name}", f"member_id,dob,retirement_date,pension_pre2009\n{rows}")


def test_only_a_member_in_two_files_is_put_down_to_an_old_export():
    export("april.csv", "both", "twice", "twice")
    export("may.csv", "both", "once")
    export("others.csv", "apart")
    messages = {row["member_id"]: row["messages"] for row in run("input")}
    assert "april.csv and " in messages["both"]
    assert f"may.csv. {OLD_EXPORT}" in messages["both"]
    assert "Another row has the same key." in messages["twice"]
    assert OLD_EXPORT not in messages["twice"]
    assert "repeated_key" not in messages["once"] + messages["apart"]


def test_summary_says_to_take_the_old_export_out():
    export("april.csv", "a", "b")
    export("may.csv", "a", "b", "new")
    cli("run", "input", "--strict", "-o", "out.xlsx")
    assert any(OLD_EXPORT in str(row[0]) for row in page("out.xlsx", "Summary"))
