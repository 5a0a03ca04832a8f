import json
import threading
from functools import partial
from http.server import HTTPServer, SimpleHTTPRequestHandler

import pytest

from owl_aic.documents import load, load_beside, read
from owl_aic.documents.catalog import local_file
from owl_aic.model.errors import InputError


def ontology(name, *imports, more=""):
    lines = ["@prefix owl: <http://www.w3.org/2002/07/owl#> .", f"<{name}> a owl:Ontology ."]
    return "\n".join([*lines, *(f"<{name}> owl:imports <{iri}> ." for iri in imports), more])


def catalog(entries):
    return f'<catalog xmlns="urn:oasis:names:tc:entity:xmlns:xml:catalog">{entries}</catalog>'


def names(sources):
    return [document.path.name for document in sources.others]


@pytest.fixture
def server(tmp_path):
    """Serves the folder `web`, and notes the paths that are asked for."""
    requests = []

    class Handler(SimpleHTTPRequestHandler):
        def log_request(self, *_):
            requests.append(self.path)

    with HTTPServer(("127.0.0.1", 0), partial(Handler, directory=tmp_path / "web")) as running:
        threading.Thread(target=running.serve_forever, args=(0.01,), daemon=True).start()
        yield f"http://127.0.0.1:{running.server_port}", requests
        running.shutdown()


def test_files_beside_are_found_by_their_iri_and_cycles_end(saved):
    saved(ontology("urn:x:b", "urn:x:a", "urn:x:c"), "second.owl")
    saved(ontology("urn:x:c/", "urn:x:b"), "third.owl")
    saved("urn:x:b is not here", "broken.ttl")
    sources = load(saved(ontology("urn:x:a", "urn:x:b", "http://www.w3.org/2002/07/owl")))
    assert (names(sources), sources.warnings) == (["second.owl", "third.owl"], [])


def test_a_match_by_file_name_alone_is_reported(saved):
    saved(ontology("urn:x:other"), "core.ttl")
    sources = load(saved(ontology("urn:x:a", "urn:x:v1/core.owl")))
    assert names(sources) == ["core.ttl"]
    assert "by its file name" in sources.warnings[0]


def test_a_file_is_not_its_own_import(saved):
    with pytest.raises(InputError, match="cannot find the import"):
        load(saved(ontology("urn:x:mine", "urn:x:theirs/core"), "core.ttl"))


def test_the_catalog_comes_before_files_beside(saved):
    saved(ontology("urn:x:b"), "b.owl")
    saved(ontology("urn:x:b", "urn:y:c.owl"), "my imports/listed.owl")
    saved(ontology("urn:y:c.owl"), "mirror/c.owl")
    saved(catalog('<rewriteURI uriStartString="urn:y:" rewritePrefix="mirror/"/>'), "more.cat")
    group = '<group xml:base="my%20imports/"><uri name="urn:x:b" uri="listed.owl"/></group>'
    saved(catalog(group + '<nextCatalog catalog="more.cat"/>'), "catalog-v001.xml")
    assert names(load(saved(ontology("urn:x:a", "urn:x:b")))) == ["listed.owl", "c.owl"]


def test_a_relative_import_names_a_file(saved):
    saved(ontology("urn:x:b"), "sub/b é.ttl")
    assert names(load(saved(ontology("urn:x:a", "sub/b%20é.ttl")))) == ["b é.ttl"]


def test_a_missing_import_is_an_error_that_says_what_to_do(saved):
    path = saved(ontology("urn:x:a", "urn:x:b"))
    with pytest.raises(InputError, match=r"<urn:x:b>.*schema=.*catalog-v001\.xml.*ignore_imports=True") as raised:
        load(path)
    assert raised.value.line == 3
    assert "<urn:x:b> is ignored" in load(path, ignore_imports=True).warnings[0]
    schema = saved(ontology("urn:x:old", more="<urn:x:old> owl:versionIRI <urn:x:b> ."), "far/away.ttl")
    assert names(load(path, schema=[schema, schema, path])) == ["away.ttl"]


def test_blank_nodes_of_different_files_stay_apart(saved):
    text = "_:x <http://e/p> [] ."
    sources = load(saved(text), schema=[saved(text, "one.ttl"), saved("\n" + text, "two.ttl")])
    assert sources.main.triples[0][0] == "_:x"
    assert len({term for document in (sources.main, *sources.others) for term in document.triples[0][::2]}) == 6
    assert list(sources.others[1].lines(sources.others[1].triples).values()) == [2]


def test_a_schema_is_parsed_once_until_it_changes(saved):
    path, schema = saved(ontology("urn:x:a")), saved(ontology("urn:x:b"), "schema.ttl")
    first, second = (load(path, schema=[schema]).others[0] for _ in range(2))
    assert first.parsed is second.parsed
    saved(ontology("urn:x:longer"), "schema.ttl")
    assert load(path, schema=[schema]).others[0].triples[0][0] == "<urn:x:longer>"


def test_a_graph_in_memory_has_imports_too(saved, facts, tmp_path):
    triples = facts("<urn:x:a> owl:imports <urn:x:b> . _:x :p 1 .")
    saved(ontology("urn:x:b", more="_:x <http://e/p> 2 ."), "b.ttl")
    (other,), warnings = load_beside(triples, folder=tmp_path)
    assert (other.blank_nodes, warnings) == ({"_:x-2"}, [])
    with pytest.raises(InputError, match="cannot find the import"):
        load_beside(triples)


def test_imports_are_downloaded_only_when_allowed(saved, server):
    url, requests = server
    saved(ontology(f"{url}/b.ttl", "c.ttl"), "web/b.ttl")
    saved(ontology(f"{url}/c.ttl"), "web/c.ttl")
    path = saved(ontology("urn:x:a", f"{url}/b.ttl"))
    with pytest.raises(InputError, match="allow_network=True"):
        load(path)
    assert requests == []
    assert names(load(path, allow_network=True)) == ["b.ttl", "c.ttl"]
    with pytest.raises(InputError, match="cannot download"):
        load(saved(ontology("urn:x:a", f"{url}/absent.ttl")), allow_network=True)


def test_contexts_are_downloaded_only_when_allowed(saved, server):
    url, requests = server
    saved(json.dumps({"@context": {"p": "http://e/p"}}), "web/context.json")
    path = saved(json.dumps({"@context": f"{url}/context.json", "@id": "http://e/a", "p": "x"}))
    with pytest.raises(InputError, match="allow_network=True"):
        read(path)
    assert requests == []
    assert read(path, allow_network=True).triples == [("<http://e/a>", "<http://e/p>", '"x"')]


@pytest.mark.parametrize(("folder", "recursive", "found"), [("", "true", 1), ("a/b", "false", 1), ("a", "false", 0)])
def test_the_folder_groups_of_a_catalog_are_searched(folder, recursive, found, saved):
    group = f'<group id="Folder Repository, directory={folder}, recursive={recursive}, Auto-Update=true, version=2"/>'
    saved(catalog(group), "catalog-v001.xml")
    saved(ontology("http://e/lower"), "a/b/other.ttl")
    path = saved(ontology("http://e/upper", "http://e/lower"))
    if found:
        assert names(load(path)) == ["other.ttl"]
    else:
        with pytest.raises(InputError, match="cannot find"):
            load(path)


def test_an_entry_that_leads_nowhere_is_named(saved):
    saved(catalog('<uri name="http://e/lower" uri="gone.ttl"/>'), "catalog-v001.xml")
    with pytest.raises(InputError, match=r"catalog-v001\.xml says that it is .*gone\.ttl"):
        load(saved(ontology("http://e/upper", "http://e/lower")))


@pytest.mark.parametrize(
    ("iri", "path"),
    [
        ("file://server/share/a%20b.owl", "//server/share/a b.owl"),
        ("file://localhost/a.owl", "/a.owl"),
        ("file:///C:/a.owl", "C:/a.owl"),
    ],
)
def test_a_file_iri_keeps_its_host(iri, path):
    assert local_file(iri).as_posix() == path
