"""XML from users' files, in which no entity is expanded."""

from pathlib import Path
from xml.etree.ElementTree import Element

from defusedxml import DefusedXmlException, ElementTree

from catalogs.errors import BereminError


def parse_xml(data: bytes, path: Path) -> Element:
    """The root element."""
    try:
        return ElementTree.fromstring(data)
    except DefusedXmlException:
        raise BereminError(
            f"{path.name} declares XML entities, and the limit on those is 0.",
            "Expand them first, as with: xmllint --noent",
        ) from None


def beside(path: Path, written: str) -> Path:
    """A file that `path` refers to."""
    return path.parent / written.strip().replace("\\", "/")
