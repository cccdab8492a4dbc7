"""Whatever a file holds, it gives results or a clear message: never a traceback, and never all the memory."""

import gzip
import io
import os
import random
import subprocess
from pathlib import Path
from zipfile import ZIP_DEFLATED, ZipFile

import pytest

from batch.factors.load import packaged_file
from tests.helpers import CASES, COMMAND, cli, posix_only

TABLE = "<tr><td>member_id</td><td>dob</td></tr>"
OFFICE = '"urn:schemas-microsoft-com:office:spreadsheet"'
XML = f'<?xml version="1.0"?>{{}}<Workbook xmlns={OFFICE} xmlns:ss={OFFICE}>{{}}</Workbook>'
FAR = '<Row ss:Index="999999999999"><Cell ss:Index="999999999" ss:MergeDown="999999999"><Data>x</Data></Cell></Row>'
SHEET = '<Worksheet ss:Name="a"><Table>{}</Table></Worksheet>'
LAUGHS = "".join(f'<!ENTITY a{n} "{f"&a{n - 1};" * 10 if n else "ha"}">' for n in range(10))


def zipped(name, data):
    with ZipFile(packed := io.BytesIO(), "w", ZIP_DEFLATED) as archive:
        archive.writestr(name, data)
    return packed.getvalue()


OVERSIZED = {
    "deep.html": lambda: ("<html>" + "<table><tr><td>" * 50_000).encode(),
    "wide.html": lambda: f"<html><table>{TABLE}<tr>{'<td colspan=1000>x' * 5000}</table>".encode(),
    "spans.html": lambda: f"<html><table>{TABLE}{'<tr><td rowspan=65000 colspan=1000>x' * 3000}</table>".encode(),
    "deep.xml": lambda: XML.format("", SHEET.format("<a>" * 200_000)).encode(),
    "laughs.xml": lambda: XML.format(
        f"<!DOCTYPE a [{LAUGHS}]>", SHEET.format("<Row><Cell><Data>&a9;</Data></Cell></Row>")
    ).encode(),
    "far.xml": lambda: XML.format("", SHEET.format(FAR)).encode(),
    "bomb.csv.gz": lambda: gzip.compress(b"a" * 2**20) * 4096,
    "bomb.zip": lambda: zipped("members.csv", bytes(120 * 2**20)),
    "nested.zip": lambda: zipped("inner.zip", zipped("members.csv", b"a,b")),
}


def capped():
    import resource

    resource.setrlimit(resource.RLIMIT_DATA, (1536 * 2**20,) * 2)
    resource.setrlimit(resource.RLIMIT_CPU, (30,) * 2)


@pytest.mark.slow
@posix_only
@pytest.mark.parametrize("name", OVERSIZED)
@pytest.mark.sampled
def test_oversized_input_is_refused_within_a_cap_on_memory_and_time(name):
    Path(name).write_bytes(OVERSIZED[name]())
    result = subprocess.run([*COMMAND, "check", name], capture_output=True, text=True, preexec_fn=capped)
    assert (result.returncode, name in result.stderr) == (2, True), result.stderr[-500:]
    assert "memory" not in result.stderr
    assert "A fault in" not in result.stderr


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


ROUNDS = int(os.environ.get("FUZZ_ROUNDS", 12))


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
