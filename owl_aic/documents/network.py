"""The one way to the network, taken only with `--allow-network`."""

from __future__ import annotations

from dataclasses import replace

from owl_aic.documents.source import Source, decode, read_bounded
from owl_aic.model.errors import InputError, Location
from owl_aic.model.limits import time_left

ONTOLOGY_TYPES = "application/rdf+xml, text/turtle, application/owl+xml, application/ld+json;q=0.8, */*;q=0.1"
_PATIENCE = 30.0


def is_web(iri: str) -> bool:
    return iri.startswith(("http://", "https://"))


def fetch(url: str, accept: str = ONTOLOGY_TYPES) -> Source:
    from http.client import HTTPException
    from urllib.parse import quote
    from urllib.request import Request, urlopen

    try:
        request = Request(quote(url, safe="%/:?#[]@!$&'()*+,;="), headers={"Accept": accept, "User-Agent": "owl-aic"})
        with urlopen(request, timeout=max(0.1, min(_PATIENCE, time_left()))) as response:
            source = decode(read_bounded(response, url), url, response.url, response.headers.get_content_charset())
    except (OSError, HTTPException, ValueError) as error:
        raise InputError(f"cannot download it: {getattr(error, 'reason', error)}", Location(url)) from None
    return replace(source, allow_network=True)
