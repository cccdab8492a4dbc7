"""An Office package: its parts, found through their relationships, whatever they are called."""

import posixpath
import re
from collections.abc import Iterator, Mapping
from functools import cached_property
from io import BytesIO
from typing import IO, NamedTuple
from urllib.parse import unquote
from xml.etree import ElementTree
from zipfile import ZIP_DEFLATED, ZipFile

from python_calamine import CalamineWorkbook

from batch.extracts.formats.content import Content, open_zip
from batch.extracts.formats.workbooks import raised

_RELATIONSHIPS = "http://schemas.openxmlformats.org/package/2006/relationships"
_TYPES = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
_USUAL_SHEET = re.compile(r"xl/worksheets/\w+\.\w+")
RAISED_TEXT = b"vertAlign"
# A run of raised or lowered text within a cell, up to the end of that text.
_RAISED_RUN = re.compile(
    rb'(?P<start>vertAlign val="su(?:per|b)script"\s*/>(?:\s*<[^>]*/>){0,20}\s*</(?:\w+:)?rPr>\s*<(?:\w+:)?t\b[^>]*>)'
    rb"(?P<text>[^<]*)"
)


class Link(NamedTuple):
    """One part's reference to another."""

    kind: str  # Such as worksheet or styles.
    part: str


def attributes_of(element: ElementTree.Element, name: str) -> Iterator[dict[str, str]]:
    """Yields the attributes of every element with this name, whichever namespace the file uses."""
    for found in element.iterfind(f".//{{*}}{name}"):
        yield {key.rpartition("}")[2]: value for key, value in found.attrib.items()}


def without_footnote_marks(xml: bytes) -> bytes:
    """Takes the marks out of a part's text, since calamine would join each to the figure before it."""
    return _RAISED_RUN.sub(lambda run: run["start"] + raised(run["text"].decode()).encode(), xml)


class Package:
    """The parts of a zipped workbook. It is opened when a part is first wanted."""

    def __init__(self, content: Content) -> None:
        self._content = content

    @cached_property
    def _data(self) -> bytes:
        return self._content.read()

    @cached_property
    def _archive(self) -> ZipFile:
        archive = open_zip(self._content.label, self._data)
        self._content.check_unpacked_size(sum(each.file_size for each in archive.infolist()))
        return archive

    @cached_property
    def _names(self) -> dict[str, str]:
        """The archive's name for each part. Part names are not case-sensitive, and some writers use backslashes."""
        return {
            posixpath.normpath(name.replace("\\", "/")).lstrip("/").lower(): name for name in self._archive.namelist()
        }

    @cached_property
    def main(self) -> str:
        """The workbook's own part, or nothing if this is not an Office package."""
        linked = [link.part for link in self._links_of("").values() if link.kind == "officeDocument"]
        return next((part for part in (*linked, "xl/workbook.xml", "xl/workbook.bin") if part in self), "")

    @cached_property
    def links(self) -> dict[str, Link]:
        """The parts that the workbook refers to, by the id of each link."""
        return self._links_of(self.main) if self.main else {}

    def __contains__(self, part: str) -> bool:
        return part.lower() in self._names

    def open(self, part: str) -> IO[bytes]:
        """Opens a part. XML in UTF-16 is given as UTF-8, which is all that calamine and the scan read."""
        stream = self._archive.open(self._names[part.lower()])
        if not self._is_utf16(part):
            return stream
        return BytesIO(re.sub(r"^<\?xml[^>]*>", "", stream.read().decode("utf-16")).encode())

    def _is_utf16(self, part: str) -> bool:
        with self._archive.open(self._names[part.lower()]) as stream:
            return stream.read(4) in (b"\xff\xfe<\0", b"\xfe\xff\0<")

    def read(self, part: str) -> bytes:
        with self.open(part) as stream:
            return stream.read()

    def part_for(self, kind: str) -> str | None:
        """Finds the part of this kind, such as styles, by its link or else under its usual name."""
        usual = f"xl/{kind}{posixpath.splitext(self.main)[1]}"
        linked = (link.part for link in self.links.values() if link.kind == kind)
        return next((part for part in (*linked, usual) if part in self), None)

    def _links_of(self, part: str) -> dict[str, Link]:
        folder, name = posixpath.split(part)
        if (listing := posixpath.join(folder, "_rels", f"{name}.rels")) not in self:
            return {}
        links = {}
        for link in attributes_of(ElementTree.fromstring(self.read(listing)), "Relationship"):
            target = posixpath.normpath(posixpath.join("/", folder, link["Target"].replace("\\", "/"))).lstrip("/")
            links[link["Id"]] = Link(link["Type"].rpartition("/")[2], target if target in self else unquote(target))
        return links

    def calamine(self, replacements: Mapping[str, bytes]) -> CalamineWorkbook:
        """Opens the workbook in calamine, with any parts replaced.

        calamine looks for parts under their usual names, so if they are elsewhere it is given a copy that has them
        there.
        """
        replacements = {**replacements, **self._mended_strings}
        ending = ".bin" if self.main.endswith(".bin") else ".xml"
        sheets = [link.part for link in self.links.values() if link.kind == "worksheet"]
        parts = {f"xl/{kind}{ending}": part for kind in ("styles", "sharedStrings") if (part := self.part_for(kind))}
        parts[f"xl/workbook{ending}"] = self.main
        in_place = all(self._names.get(usual.lower()) == usual == part for usual, part in parts.items())
        in_place &= all(_USUAL_SHEET.fullmatch(self._names.get(part.lower(), "")) for part in sheets)
        if in_place and not replacements and not any(map(self._is_utf16, (*parts.values(), *sheets))):
            return CalamineWorkbook.from_filelike(BytesIO(self._data))
        return CalamineWorkbook.from_filelike(BytesIO(self._usual_copy(parts, ending, replacements)))

    def _usual_copy(self, main_parts: Mapping[str, str], ending: str, replacements: Mapping[str, bytes]) -> bytes:
        """Packs the sheets under their usual names, with the `main_parts`, which are listed by theirs."""
        parts = dict(main_parts)
        links = ElementTree.Element("Relationships", xmlns=_RELATIONSHIPS)
        for number, (link_id, link) in enumerate(self.links.items()):
            if link.kind.lower().endswith("sheet"):
                target = f"worksheets/sheet{number}{ending}"
                ElementTree.SubElement(links, "Relationship", Id=link_id, Type=f"{_TYPES}/worksheet", Target=target)
                parts[f"xl/{target}"] = link.part
        root = ElementTree.Element("Relationships", xmlns=_RELATIONSHIPS)
        main = {"Id": "rId1", "Type": f"{_TYPES}/officeDocument", "Target": f"xl/workbook{ending}"}
        ElementTree.SubElement(root, "Relationship", main)
        copy = BytesIO()
        with ZipFile(copy, "w", ZIP_DEFLATED, compresslevel=1) as usual:
            usual.writestr("_rels/.rels", ElementTree.tostring(root))
            usual.writestr(f"xl/_rels/workbook{ending}.rels", ElementTree.tostring(links))
            for name, part in parts.items():
                usual.writestr(name, replacements[part] if part in replacements else self.read(part))
        return copy.getvalue()

    @cached_property
    def _mended_strings(self) -> dict[str, bytes]:
        """The shared strings without their footnote marks, if they may have any."""
        part = self.part_for("sharedStrings")
        if part is None or RAISED_TEXT not in (strings := self.read(part)):
            return {}
        return {part: without_footnote_marks(strings)}

    @cached_property
    def workbook(self) -> CalamineWorkbook:
        """Opening reads every shared string, so it is done once for all the sheets."""
        return self.calamine({})
