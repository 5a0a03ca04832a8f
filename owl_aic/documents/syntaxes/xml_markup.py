"""Writing XML names and values that fit the place where they will stand."""

from __future__ import annotations

import re

from owl_aic.documents.syntaxes.names import XML_NAME
from owl_aic.documents.syntaxes.xml_tree import Element, Scope
from owl_aic.model.errors import WriteError
from owl_aic.model.iris import relative
from owl_aic.model.spelling import spelled
from owl_aic.model.terms import RDF, literal

_TEXT = str.maketrans({"&": "&amp;", "<": "&lt;", ">": "&gt;", "\r": "&#13;", "\n": "&#10;"})
_VALUE = _TEXT | str.maketrans({'"': "&quot;", "\t": "&#9;"})
_NOT_IN_XML = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")
_NAME = re.compile(XML_NAME)
_LAST_NAME = re.compile(rf"{XML_NAME}\Z")


def escaped(text: str) -> str:
    """Line ends become references, so that a literal reads the same whichever line ends the file has."""
    return _checked(text).translate(_TEXT)


def quoted(text: str) -> str:
    return f'"{_checked(text).translate(_VALUE)}"'


def _checked(text: str) -> str:
    if found := _NOT_IN_XML.search(text):
        shown = literal(text if len(text) <= 80 else f"...{text[max(found.start() - 30, 0) : found.end() + 30]}...")
        advice = f"use {spelled('to', 'turtle')}"
        raise WriteError(f"XML cannot hold the character U+{ord(found[0]):04X} of {shown}; {advice}")
    return text


def declarations(namespaces: dict[str, str]) -> list[str]:
    return [f"xmlns:{prefix}={quoted(iri)}" if prefix else f"xmlns={quoted(iri)}" for prefix, iri in namespaces.items()]


def spans_of(element: Element, text: str) -> tuple[int, int, int]:
    if spans := element.spans(text):
        return spans
    raise WriteError(
        f"<{element.tag}> comes out of an entity, so it cannot be edited; {spelled('to')} writes the file afresh"
    )


def declared_name(iri: str, namespaces: dict[str, str], *, attribute: bool = False) -> str | None:
    """An IRI as an XML name with one of these namespaces. An attribute cannot use the default one."""
    names = [
        f"{prefix}:{iri[len(namespace) :]}".removeprefix(":")
        for prefix, namespace in namespaces.items()
        if namespace
        and iri.startswith(namespace)
        and _NAME.fullmatch(iri, len(namespace))
        and (prefix or not attribute)
    ]
    return min(names, key=len, default=None)


def namespace_of(iri: str) -> str:
    if not (local := _LAST_NAME.search(iri)):
        raise WriteError(
            f"RDF/XML cannot spell the property <{iri}>, which does not end in a name; use {spelled('to', 'turtle')}"
        )
    return iri[: local.start()]


class Tag:
    """A start tag in the making. It declares whatever namespaces its place lacks."""

    def __init__(self, iri: str, scope: Scope) -> None:
        self.scope = scope
        self.namespaces = scope.namespaces
        self._attributes: list[str] = []
        # Where two prefixes would do, the one that the file has used for this name.
        used = (name for name, term in scope.names.items() if term[1:-1] == iri)
        self.name = next(used, None) or self._name(iri, attribute=False)

    def _name(self, iri: str, *, attribute: bool) -> str:
        while not (name := declared_name(iri, self.namespaces, attribute=attribute)):
            namespace = namespace_of(iri)
            prefix = "rdf" if namespace == RDF else "ns"
            while prefix in self.namespaces:
                prefix += "1"
            self.namespaces = self.namespaces | {prefix: namespace}
            self._attributes += declarations({prefix: namespace})
        return name

    def add(self, name: str, value: str) -> None:
        """Add an attribute whose value is quoted already. A name without a prefix is one of RDF's."""
        name = name if ":" in name else self._name(RDF + name, attribute=True)
        self._attributes.append(f"{name}={value}")

    @property
    def attributes(self) -> str:
        return "".join(" " + attribute for attribute in self._attributes)

    def around(self, content: str | None) -> str:
        start = f"<{self.name}{self.attributes}"
        return f"{start}/>" if content is None else f"{start}>{content}</{self.name}>"


class References:
    """Quotes IRIs as a file does: by its entities, or relative to its base."""

    def __init__(self, text: str, file_iri: str) -> None:
        self._file_iri = file_iri
        self._entities = set(re.findall(r"""(?:about|resource|datatype|IRI)=["']&([^;\s]+);""", text[:1_000_000]))
        self._relative = bool(re.search(r"""(?:about|resource|IRI)=["']#|:ID=""", text[:1_000_000]))

    def reference(self, iri: str, scope: Scope) -> str:
        # An IRI that came from the file's own place must stay relative, or the file could not be moved.
        return relative(iri, scope.base) if self._relative or scope.base == self._file_iri else iri

    def __call__(self, iri: str, scope: Scope) -> str:
        if (reference := self.reference(iri, scope)) != iri:
            return quoted(reference)
        usable = [(len(v), name) for name, v in scope.entities.items() if name in self._entities and iri.startswith(v)]
        length, name = max(usable, default=(0, ""))
        return f'"&{name};{quoted(iri[length:])[1:]}' if length else quoted(iri)
