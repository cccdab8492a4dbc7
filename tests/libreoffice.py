"""LibreOffice, as a second program that saves and recalculates workbooks."""

import atexit
import os
import shutil
import subprocess
import tempfile
from functools import cache
from pathlib import Path

import pytest

# CI sets this, so that a missing LibreOffice fails there instead of skipping.
needs_libreoffice = pytest.mark.skipif(
    not shutil.which("soffice") and not os.environ.get("REQUIRE_LIBREOFFICE"), reason="LibreOffice is not installed"
)

_ALWAYS_RECALCULATE = (
    '<?xml version="1.0"?><oor:items xmlns:oor="http://openoffice.org/2001/registry">'
    '<item oor:path="/org.openoffice.Office.Calc/Formula/Load">'
    '<prop oor:name="OOXMLRecalcMode" oor:op="fuse"><value>0</value></prop></item></oor:items>'
)


@cache
def _profile():
    """One for each process of tests, since LibreOffice takes much longer to start in a new one."""
    folder = Path(tempfile.mkdtemp(prefix="libreoffice-profile-"))
    atexit.register(shutil.rmtree, folder, ignore_errors=True)
    (folder / "user").mkdir()
    (folder / "user" / "registrymodifications.xcu").write_text(_ALWAYS_RECALCULATE)
    return folder


def libreoffice(extension, *paths):
    """Saves the files again through LibreOffice, recalculating every formula, into the folder `saved`."""
    options = [f"-env:UserInstallation={_profile().as_uri()}", "--headless", "--outdir", "saved"]
    subprocess.run(
        ["soffice", "--convert-to", extension, *options, *paths], check=True, capture_output=True, timeout=400
    )
    return [Path("saved", Path(path).with_suffix(f".{extension}").name) for path in paths]
