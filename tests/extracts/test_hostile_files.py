"""Whatever a file holds, it gives results or a clear message: never a traceback, and never all the memory."""

import gzip
import io
import random
from pathlib import Path
from zipfile import ZipFile

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from batch.factors.load import packaged_file
from tests.archives import rewrite_sheet, zipped
from tests.extracts.two_members import ROWS, TEXT
from tests.helpers import CASES, cli, fuzz_rounds, write_book

SPLICES = (
    b'"',
    b",",
    b"\n",
    b"\0",
    b"<",
    b">",
    b"&",
    b"&#0;",
    b"\xff",
    b"-1",
    b"9" * 30,
    b"1e999",
    b"</table>",
    b"<td colspan=0>",
    b' r="A0"',
    b' ss:Index="0"',
    b' ss:Parent="b"',
    b"<table><tr><td>",
    b"<sup>",
    b"<span hidden>",
    b"<style>.a{",
    b"<caption>",
    b"\n,,,0,0\n",
    b"\n,,,1e99,-1\n",
    b"\nStatus: x\n",
)


def mangled(data, chance):
    data = bytearray(data)
    for _ in range(chance.randint(1, 4)):
        start = chance.randrange(len(data) + 1)
        end = start + chance.choice((0, 1, 3, 40))
        data[start:end] = chance.choice((b"", chance.choice(SPLICES), chance.randbytes(1), data[start - 60 : start]))
    return bytes(data[: chance.randrange(len(data) + 1)] if chance.random() < 0.1 else data)


def mangled_file(data, chance):
    """An archive is mostly damaged inside, where its checksums would not catch it first."""
    if data.startswith(b"\x1f\x8b") and chance.random() < 0.8:
        return gzip.compress(mangled(gzip.decompress(data), chance))
    if not data.startswith(b"PK") or chance.random() < 0.1:
        return mangled(data, chance)
    with ZipFile(io.BytesIO(data)) as old, ZipFile(packed := io.BytesIO(), "w") as new:
        (damaged,) = chance.choices(
            old.namelist(), [1 + 9 * ("sheet" in name or "content" in name) for name in old.namelist()]
        )
        for name in old.namelist():
            new.writestr(name, mangled(old.read(name), chance) if name == damaged else old.read(name))
    return packed.getvalue()


ROUNDS = fuzz_rounds(12)


BENT = ("*.xml", "*.xls", "unlabelled-subtotals.xlsx", "opened-in-us-excel.xlsx", "status-in-group-heading.xlsx")
SAMPLES = [*(CASES / "files").iterdir(), *(path for names in BENT for path in (CASES / "as-they-come").glob(names))]


@pytest.mark.parametrize("path", sorted(SAMPLES), ids=lambda path: path.name)
@pytest.mark.slow
@pytest.mark.sampled
def test_a_damaged_extract_gives_results_or_a_message(path):
    chance = random.Random(path.name)
    for _ in range(ROUNDS):
        Path(path.name).write_bytes(mangled_file(path.read_bytes(), chance))
        result = cli("check", path.name, "--calculation", "lgps-late")
        assert result.exit_code < 2 or "Error: " in result.stderr


HEADER = ["member_id", "dob", "retirement_date", "pension_pre2015", "retirement_grant"]
CELLS = (
    "",
    "",
    "0",
    "m1",
    "Total",
    "Status:",
    "Anytown Council",
    "100",
    "200",
    "1e308",
    "#N/A",
    "04/05/1955",
    "10-04-01",
)
MARKUP = ("<table>", "</table>", "<tr>", "<td>", "<td rowspan=3>", "<sup>1</sup>", "<span hidden>", "<caption>", "<br>")


@pytest.mark.slow
@pytest.mark.parametrize("kind", ["csv", "html", "zip"])
@pytest.mark.sampled
def test_any_jumble_of_lines_gives_results_or_a_message(kind):
    chance = random.Random(kind)
    for _ in range(3 * ROUNDS):
        lines = [chance.choices(CELLS, k=len(HEADER)) for _ in range(4)]
        lines += [["", "", "", "100", ""], ["m2", "04/05/1955", "2022-05-06", "100", ""]] * 2
        lines = [HEADER, *chance.sample(lines, len(lines))]
        data = "\n".join(map(",".join, lines)).encode()
        if kind == "html":
            marked = ([cell + chance.choice(MARKUP + ("",) * 60) for cell in line] for line in lines)
            data = f"<table>{''.join('<tr><td>' + '<td>'.join(line) for line in marked)}{'</table>' * 9}".encode()
        Path(f"a.{kind}").write_bytes(mangled(zipped("./a.csv", data), chance) if kind == "zip" else data)
        result = cli("check", f"a.{kind}", "--calculation", "lgps-late")
        assert result.exit_code < 2 or "Error: " in result.stderr


@pytest.mark.slow
def test_a_damaged_factor_file_loads_or_is_named():
    chance = random.Random(1)
    for _ in range(3 * ROUNDS):
        Path("factors.xlsx").write_bytes(mangled_file(packaged_file().read_bytes(), chance))
        result = cli("factors", "check")
        assert result.exit_code < 2 or "factors.xlsx" in result.stderr


@pytest.mark.slow
def test_damaged_results_are_compared_or_refused():
    cli("run", CASES / "teachers-late.csv", "-o", "before.csv")
    chance = random.Random(1)
    for _ in range(3 * ROUNDS):
        Path("after.csv").write_bytes(mangled(Path("before.csv").read_bytes(), chance))
        result = cli("compare", "before.csv", "after.csv", "-o", "-")
        assert result.exit_code < 2 or "after.csv" in result.stderr


DAMAGE = st.lists(
    st.tuples(
        st.floats(0, 1), st.integers(0, 12), st.sampled_from([*'",;\n\r\0<>/=1A ', "", ' t="e"', "<f/>", "<c>", "ZZZ9"])
    ),
    min_size=1,
    max_size=4,
)


def damaged(data, edits):
    for where, length, new in edits:
        at = int(where * len(data))
        data = data[:at] + new.encode() + data[at + length :]
    return data


@pytest.mark.slow
@settings(max_examples=80, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(DAMAGE, st.booleans())
def test_a_damaged_file_gives_results_or_a_named_problem(edits, as_workbook):
    if as_workbook:
        path = rewrite_sheet(write_book("lgps-late.xlsx", Data=ROWS), lambda xml: damaged(xml, edits))
    else:
        Path(path := "lgps-late.csv").write_bytes(damaged(TEXT.encode(), edits))
    result = cli("check", path, "--quiet")
    assert result.exit_code in (0, 1) or path in result.stderr
